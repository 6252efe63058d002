"""The tokens that open the API, and the file that names them."""

import hmac
import re
import tomllib
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import attrs

from signwire import InputError
from signwire.sdk import parse

from .payloads import MAX_BYTES, decode_text

_SECRET = re.compile(r"[!-~]+")
_RULE = "must be printable ASCII without spaces, and not empty."


@attrs.frozen
class Token:
    """Its name is the sender in the history."""

    name: str
    secret: str = attrs.field(repr=False)
    read_only: bool = False


#: Whoever calls a gateway that has no token.
LOCAL = Token("local", "")


def load_tokens(secret: str | None, path: str | None) -> list[Token]:
    """That of SIGNWIRE_TOKEN, and those of the file. No complaint quotes a secret."""
    if secret is not None and not _SECRET.fullmatch(secret):
        raise InputError(f"SIGNWIRE_TOKEN {_RULE}")
    tokens = [] if secret is None else [Token("SIGNWIRE_TOKEN", secret)]
    if path is None:
        return tokens
    try:
        tokens += [
            parse.named(name, partial(_token, name), entry) for name, entry in _table(path).items()
        ]
        names: dict[str, str] = {}
        for token in tokens:
            if (first := names.setdefault(token.secret, token.name)) != token.name:
                raise InputError(f"{token.name!r} has the same token as {first!r}.")
    except InputError as error:
        raise InputError(f"the tokens file {path}: {error.message}") from None
    return tokens


def find_token(tokens: Sequence[Token], given: str) -> Token | None:
    """All are compared, so that the time taken tells nothing."""
    found = [each for each in tokens if given.isascii() and hmac.compare_digest(given, each.secret)]
    return found[0] if found else None


def _table(path: str) -> dict[str, object]:
    try:
        with Path(path).open("rb") as file:
            text = decode_text(file.read(MAX_BYTES + 1), "it")
        table = tomllib.loads("\n".join(text.splitlines()))
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place = "".join(re.findall(r" \(at [^()]*\)$", str(error)))
        raise InputError(f"it is not valid TOML{place}. Put each token in quotes.") from None
    if not table:
        raise InputError('it has no token. Write one as NAME = "TOKEN".')
    return table


def _token(name: str, entry: object) -> Token:
    given = entry if isinstance(entry, dict) else {"token": entry}
    fields = {key.lower().replace("-", "_"): value for key, value in given.items()}
    # A misspelt read_only must not give a token that can write.
    if fields.keys() - {"token", "read_only"} or len(fields) < len(given):
        raise InputError("its only keys are token and read_only.")
    if not (isinstance(secret := fields.get("token"), str) and _SECRET.fullmatch(secret)):
        raise InputError(f"its token {_RULE}")
    if not (name.isprintable() and 0 < len(name) <= 100):
        raise InputError("a name has 1 to 100 printable characters.")
    return Token(
        name, secret, parse.named("read_only", parse.switch, fields.get("read_only", False))
    )
