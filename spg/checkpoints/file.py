"""A checkpoint's file: a line with its version, a line with a checksum, and the state."""

import hashlib
import re
from pathlib import Path

from spg.core.errors import InputError
from spg.core.files import replacing
from spg.runtime.state import State, from_bytes, to_bytes

VERSION = 1
_MARK = b"spg checkpoint "
_HEAD = re.compile(_MARK + rb"(\d{1,9})\n")


def write_checkpoint(path: Path, state: State) -> None:
    body = to_bytes(state)
    with replacing(path, durable=True) as file:
        file.write(b"%s%d\n%s\n" % (_MARK, VERSION, _checksum(body)))
        file.write(body)


def read_checkpoint(path: Path) -> State:
    try:
        with path.open("rb") as file:
            _check_head(file.readline(100), path)
            checksum, body = file.readline(100), file.read()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    if checksum != _checksum(body) + b"\n":
        raise refusal(path, "is cut off or altered, as its checksum shows")
    return from_bytes(body)


def refusal(path: Path, cause: str) -> InputError:
    advice = "It is left as it is; to start afresh, delete it or name another file"
    return InputError(f"the checkpoint {path} {cause}. {advice}")


def _check_head(line: bytes, path: Path) -> None:
    if not line:
        raise refusal(path, "is empty")
    if not (head := _HEAD.fullmatch(line)):
        raise refusal(path, "does not begin as one: it is another kind of file, cut off or altered")
    if head[1] != b"%d" % VERSION:
        raise refusal(
            path,
            f"has format version {head[1].decode()}, and this spg reads version {VERSION}: "
            "a later spg wrote it, or it was altered",
        )


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()
