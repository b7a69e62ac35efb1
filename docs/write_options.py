"""Write docs/options.md from the descriptions in models/options.py. `make docs` runs this."""

import json
from pathlib import Path

from seasonlens.models.options import DESCRIPTIONS, GROUPS
from seasonlens.models.spec import AS_IN_THE_PAPERS

OPENING = """# Options

`make docs` generates this page from `models/options.py`, so edit that file and not this one.

Every [function](library.md) that fits a model takes these keywords, and the command line takes them as
`--set NAME=VALUE`. [Methods](methods.md) cites the papers, and explains the automatic choices.

If `lam` is a number, those choices are made at that λ, no public holidays are searched for, and `"auto"` means
{with_a_number}.
"""


def keyword(name: str, value: object) -> str:
    """As a user would type it, who says "none" for an empty list."""
    return f"`{name}={json.dumps(value or 'none') if isinstance(value, str | tuple) else value}`"


def page() -> str:
    *others, last = (keyword(name, value) for name, value in AS_IN_THE_PAPERS.items())
    lines = [OPENING.format(with_a_number=f"{', '.join(others)} and {last}")]
    for heading, names in GROUPS.items():
        rows = [f"| `{name}` | {DESCRIPTIONS[name]} |" for name in names]
        lines += [f"## {heading}", "", "| option | meaning |", "|---|---|", *rows, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("options.md").write_text(page(), encoding="utf-8", newline="\n")
