"""The part of a link after its "#", which a browser puts in no request: `#data=`, a version, a dot, and packed JSON."""

import base64
import json
import zlib
from typing import Any

from ..models.errors import InputError

_MARK = "#data="  # assets/links.js looks for it too
_VERSION = 1
# Room for the longest series of days. A few bytes can unpack to a thousand times as many.
_MOST_BYTES = 1_000_000
_DAMAGED = "It is damaged; part of it may have been cut off. Copy the whole link, or ask for it again."


def packed(contents: dict[str, Any]) -> str:
    text = json.dumps(contents, separators=(",", ":"))
    # The zero makes it end in a letter. Programs that find links in a text may leave out a last "_" or "-".
    data = zlib.compress(text.encode(), 9) + b"\0"
    return f"{_MARK}{_VERSION}.{base64.urlsafe_b64encode(data).decode().rstrip('=')}"


def unpacked(fragment: str) -> object:
    """zlib's checksum finds a character that was changed on the way."""
    version, _, text = fragment.removeprefix(_MARK).partition(".")
    if version != str(_VERSION):
        is_newer = version.isdecimal() and len(version) < 4 and int(version) > _VERSION
        raise InputError("It was made by a newer Seasonlens. Upgrade Seasonlens to open it." if is_newer else _DAMAGED)
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_BYTES)
        if stream.eof:
            return json.loads(data)
    except (ValueError, RecursionError, zlib.error) as error:
        raise InputError(_DAMAGED) from error
    raise InputError("It unpacks to more than any series needs." if len(data) == _MOST_BYTES else _DAMAGED)
