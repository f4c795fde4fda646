"""From a file as it was saved to plain text: compression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from spg.core.errors import InputError

STANDARD_STREAM = "-"
MAX_BYTES = 2**30
"""Stops an endless stream, or a small archive that unpacks to more than memory holds."""

_CHUNK_BYTES = 2**20
_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16's mark, with which it begins.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Source:
    """A file's text, in UTF-8, with a newline after every line.

    Attributes:
        label: What messages call the file.
        stem: The file's name without its extensions. Standard input has none.
    """

    label: str
    stem: str | None
    text: bytes

    @property
    def problem_name(self) -> str:
        return self.stem or "stdin"

    def error(self, cause: str, offset: int | None = None) -> InputError:
        """The error for a fault in the whole file, or in the line of the byte at `offset`."""
        if offset is None:
            return InputError(f"{self.label}: {cause}")
        return InputError(f"{self.label}, line {self.line_number(offset)}: {cause}")

    def line_number(self, offset: int) -> int:
        return self.text.count(b"\n", 0, offset) + 1


def load(path: str | os.PathLike[str]) -> Source:
    """Read a file, or standard input for "-"."""
    if path == "":
        raise InputError("the file's name is empty")
    piped = path == STANDARD_STREAM
    label = "standard input" if piped else os.fspath(path)
    try:
        content = _read_standard_input() if piped else _read_file(Path(path))
        text = _plain_text(_unpacked(content))
    except OSError as error:
        raise InputError(f"{label}: cannot be read: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"{label}: {error}") from None
    return Source(label, None if piped else _stem(Path(path)), text)


def _stem(path: Path) -> str:
    return Path(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("is closed")
    return _read_bounded(sys.stdin.buffer.read)


def _read_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return _read_bounded(file.read)


def _read_bounded(read: Callable[[int], bytes]) -> bytes:
    content = io.BytesIO()
    while chunk := read(_CHUNK_BYTES):
        content.write(chunk)
        if content.tell() > MAX_BYTES:
            raise InputError(f"holds more than the limit of {MAX_BYTES:,} bytes")
    return content.getvalue()


def _unpacked(content: bytes) -> bytes:
    for signature, open_compressed in _COMPRESSIONS.items():
        if content.startswith(signature):
            try:
                with open_compressed(io.BytesIO(content)) as file:
                    return _read_bounded(file.read)
            except EOFError:
                raise InputError("the compressed file ends early") from None
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"the compressed data is damaged ({error})") from None
    return content


def _plain_text(content: bytes) -> bytes:
    text = _decoded(content)
    # Files that were joined have byte-order marks in the middle too.
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        hint = "it is damaged, or an archive to unpack first"
        raise InputError(f"is not a text file (line {line} has a NUL byte): {hint}")
    if not text.isascii():
        text = re.sub(r"[^\S\n\t ]", " ", text)  # No-break spaces and their kin.
    return text.encode() + b"\n"


def _decoded(content: bytes) -> str:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"is not valid {encoding.upper()} text, or ends early") from None
    try:
        return content.decode()
    except UnicodeDecodeError:
        # Keywords and numbers are the same in every code page: a wrong guess harms only comments.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){2}", content):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){2}", content):
        return "utf-16-be"
    return None
