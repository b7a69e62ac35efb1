"""Running the worker, which opens workbooks, Parquet files, web pages and XML.

Their libraries set aside whatever memory a file asks for, and end the process if they cannot. A few hundred
bytes can ask for terabytes, so they run in a process of their own, under limits.
"""

import json
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..limits import MAX_UNPACKED_BYTES, MEGABYTE, WORKBOOK_CELLS, WORKBOOK_MEMORY_BYTES, WORKBOOK_SECONDS

_WORKER = Path(__file__).with_name("worker.py")
_PYTHON_FAILED = 1  # Python's own exit status: the fault is in the installation, not in the file


@dataclass
class Allowance:
    """What is left of the limits. All the workbooks in one archive share them."""

    cells: int = WORKBOOK_CELLS
    unpacked_bytes: int = MAX_UNPACKED_BYTES
    deadline: float = field(default_factory=lambda: time.monotonic() + WORKBOOK_SECONDS)


def run_worker(data: bytes, allowance: Allowance, **request: Any) -> list[dict[str, Any]]:
    """The worker's replies. If it was cut short, the last is a fault: "time" or "size"."""
    request |= {"cells": allowance.cells, "bytes": allowance.unpacked_bytes, "memory": WORKBOOK_MEMORY_BYTES}
    command = [sys.executable, "-P", str(_WORKER)]
    message = json.dumps(request).encode() + b"\n" + data
    seconds = allowance.deadline - time.monotonic()
    try:
        done = subprocess.run(command, input=message, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired as error:
        output, ending = error.stdout or b"", [{"fault": "time"}]
    else:
        if done.returncode == _PYTHON_FAILED:
            raise RuntimeError(f"The reader's worker failed: {done.stderr.decode(errors='replace')[-500:]}")
        output, ending = done.stdout, [{"fault": "size"}] if done.returncode else []
    replies = [json.loads(line) for line in output.split(b"\n")[:-1]]  # what follows the last line is unfinished
    allowance.cells -= sum(reply.get("cells", 0) for reply in replies)
    return replies + ending


def explained(fault: str, what: str) -> str:
    """Why the worker could not open this kind of file."""
    unpacked = f"{MAX_UNPACKED_BYTES // MEGABYTE} MB"
    causes = {
        "damage": "cannot be opened: it is damaged, cut short or protected by a password",
        "size": f"is damaged, or passes the limit of {WORKBOOK_CELLS:,} cells, empty ones included, or of {unpacked}",
        "bytes": f"unpacks to more than {unpacked}, which is the limit",
        "time": f"did not open within {WORKBOOK_SECONDS} s",
    }
    return f"The {what} {causes[fault]}. Save the table that you need again, on its own or as CSV."
