"""Bytes to text, whichever program saved them."""

import codecs
import json
import logging
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from signwire.errors import InputError
from signwire.inputs import parse
from signwire.inputs.code_pages import guess

MAX_FILE_BYTES = 16 * 2**20
#: The version of the scene and fleet formats. A file without one is of version 1.
FORMAT_VERSION = 1
ZIP_MARK = b"PK\x03\x04"

_log = logging.getLogger("signwire")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ADVICE = "Save it as UTF-8, or name its encoding with --encoding (encoding= in Python)."
_BACKSLASH = ' In double quotes a backslash starts an escape, so write a path as "C:/signs/a.png".'


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size. For a file, asking for no more than it has saves memory.
            data = file.read(min(os.fstat(file.fileno()).st_size or limit, limit) + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} {unreadable(path, error)}") from None
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 2**20} MB.")
    return data


def unreadable(path: object, error: Exception) -> str:
    """Why a file cannot be read, as the end of a sentence."""
    # In "fonts\new.ttf", the backslash has made a line break.
    hint = _BACKSLASH if re.search(r"[\a\b\t\n\v\f\r]", str(path)) else ""
    return f"cannot be read: {getattr(error, 'strerror', error)}.{hint}"


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    return decode_text(read_bytes(path), str(path), encoding)


def decode_text(data: bytes, what: str, encoding: str | None = None) -> str:
    """The text, with plain line ends and no byte-order mark."""
    if data.startswith(ZIP_MARK):
        raise InputError(f"{what} is a workbook or an archive, and text is needed.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{what} is an .xls workbook, or has a password. Save it as CSV or .xlsx.")
    stated = encoding and parse.named("encoding", parse.encoding, encoding)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or stated or _unmarked(data, what)
    try:
        text = data.decode(name)
    except UnicodeError as error:
        raise InputError(f"{what} is not valid {name}: {error}. {_ADVICE}") from None
    # Ctrl-Z ends files from DOS programs.
    return re.sub("\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _unmarked(data: bytes, what: str) -> str:
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8 and max(even, odd) > 4 * min(even, odd) and not len(data) % 2:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeError:
        pass
    else:
        return "utf-8"
    certain, likely = guess(data)
    if certain:
        _log.info("%s is not Unicode, and is read as %s.", what, certain)
        return certain
    could = f": it could be {' or '.join(likely)}" if likely else ""
    raise InputError(f"the encoding of {what} cannot be told{could}. {_ADVICE}")


def parse_toml(text: str) -> Any:
    return _parsed("TOML", tomllib.loads, text)


def parse_json(text: str) -> Any:
    return _parsed("JSON", lambda text: json.loads(text, object_pairs_hook=parse.unique_keys), text)


def _parsed(kind: str, load: Callable[[str], Any], text: str) -> Any:
    try:
        return load(text)
    except ValueError as error:
        hint = " Typographic quotes must be straight ones." if re.search("[“”]", text) else ""
        if re.search(r"\\|escape|hex value|Unicode scalar", str(error)) and "\\" in text:
            hint += _BACKSLASH
        raise InputError(f"it is not valid {kind}: {error}.{hint}") from None
    except RecursionError:
        raise InputError("it is nested too deeply.") from None


def check_version(version: object) -> None:
    number = parse.named("version", parse.whole(1, 10**9), version)
    if number > FORMAT_VERSION:
        error = InputError(f"this signwire reads up to {FORMAT_VERSION}, not {number}. Upgrade it.")
        raise error.within("version")
