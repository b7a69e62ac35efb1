"""Print the lowest version that pyproject.toml allows of each dependency, as requirements for `make lowest`."""

import re
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
ALLOWED = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["parquet"]]

if __name__ == "__main__":
    for requirement in ALLOWED:
        print("{}=={}".format(*re.match(r"([\w-]+)>=([\w.]+)", requirement).groups()))
