"""The comment in which a file that we wrote keeps the choices that X-13 has no setting for."""

import json
import re
import zlib
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...notes import OWN_CHOICES_DROPPED, OWN_CHOICES_KEPT, Note
from ...spec import Spec
from ...strict import Strict
from .syntax import WIDTH, tokens_of

_MARK = "#seasonlens "


class _Comment(Strict):
    check: int  # of the settings that it was written beside
    changes_numbers: bool
    options: dict[str, Any]


def _check(text: str) -> int:
    """Comments and spaces do not count."""
    return zlib.crc32(" ".join(token.text for token in tokens_of(text)).encode())


def comment_for(text: str, options: Mapping[str, Any], changes_numbers: bool) -> str:
    written = json.dumps(dict(_Comment(check=_check(text), changes_numbers=changes_numbers, options=dict(options))))
    # Each line ends in a mark, since an editor may take spaces off the end.
    return "".join(f"{_MARK}{written[k : k + WIDTH]}|\n" for k in range(0, len(written), WIDTH))


def with_own_choices(spec: Spec, text: str) -> tuple[Spec, list[Note]]:
    """Once a setting has been edited, the comment could overrule it unseen. So then the file means what X-13 reads."""
    if not (lines := re.findall(rf"^{_MARK}(.*)\|", text, re.MULTILINE)):
        return spec, []
    try:
        comment = _Comment.checked(json.loads("".join(lines)))
    except (ValueError, RecursionError, InputError):
        return spec, [OWN_CHOICES_DROPPED()]
    if comment.check != _check(text):
        return spec, [OWN_CHOICES_DROPPED()]
    return Spec.checked(dict(spec) | comment.options), [OWN_CHOICES_KEPT()] * comment.changes_numbers
