"""Record what the first release gives for each of `programs.py`. It must run against that release:

mkdir -p old/seasonlens && git archive bd05fc1 | tar -x -C old/seasonlens
PYTHONPATH=old python tests/release/record.py
"""

import contextlib
import json
import tempfile

from programs import EXPORTED, HERE, PROGRAMS, kept_analyses, plain
from seasonlens.models import save_analysis
from seasonlens.models.storage.export import python_call

if __name__ == "__main__":
    folder = HERE.resolve() / "0.1"
    folder.mkdir(exist_ok=True)
    for name, make in kept_analyses().items():
        save_analysis(make(), folder / f"{name}.json")
        if name in EXPORTED:  # by the function behind the page's "Python call" download
            (folder / f"{name}.py.txt").write_text(python_call(make()), encoding="utf-8")
    lines = []
    for name, program in PROGRAMS.items():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            lines.append(f"{json.dumps(name)}:{json.dumps(plain(program()), separators=(',', ':'))}")
    (folder / "results.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
