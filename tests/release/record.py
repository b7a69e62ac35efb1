"""Record what a release gives for each of its programs. It must run against that release:

mkdir -p old/seasonlens && git archive 430456d | tar -x -C old/seasonlens
PYTHONPATH=old:tests python tests/release/record.py 0.2

Release 0.1 is commit bd05fc1.
"""

import contextlib
import json
import sys
import tempfile
from importlib import import_module

from release.programs import HERE, plain
from seasonlens import models
from seasonlens.models.storage.export import python_call

if __name__ == "__main__":
    release = sys.argv[1]
    programs = import_module({"0.1": "release.programs", "0.2": "release.programs_0_2"}[release])
    folder = HERE.resolve() / release
    folder.mkdir(exist_ok=True)
    for name, make in programs.kept_analyses().items():
        models.save_analysis(make(), folder / f"{name}.json")
        if name in getattr(programs, "EXPORTED", ()):  # by the function behind the page's "Python call" download
            (folder / f"{name}.py.txt").write_text(python_call(make()), encoding="utf-8")
    if hasattr(programs, "kept_set"):
        models.save_set(programs.kept_set(), folder / "set.json")
    lines = []
    for name, program in programs.PROGRAMS.items():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            lines.append(f"{json.dumps(name)}:{json.dumps(plain(program()), separators=(',', ':'))}")
    (folder / "results.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
