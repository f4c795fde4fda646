"""Where `--output` or `--plot` leads. What can go wrong with it is found before the work."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from spg.cli.reading_options import other_inputs
from spg.cli.streams import emit_data
from spg.core.errors import InputError
from spg.core.files import write_atomically
from spg.formats.source import STANDARD_STREAM

_PLACEHOLDER = "{name}"
_NAME_LENGTH = 100


class Destination:
    """A path, in which `{name}` stands for a problem's name, or "-" for stdout."""

    def __init__(self, template: str, inputs: Sequence[str], option: str = "--output") -> None:
        self.is_stdout = template in (STANDARD_STREAM, "/dev/stdout")
        self.extension = Path(template).suffix.lower().removeprefix(".")
        self._template = template
        self.option = option
        self._inputs = {os.path.realpath(path) for path in (*inputs, *other_inputs())}
        self._written: set[Path] = set()

    def expect(self, problem_count: int) -> None:
        """Several problems must not share one file."""
        if problem_count > 1 and not self.is_stdout and _PLACEHOLDER not in self._template:
            example = f"'{_PLACEHOLDER}{Path(self._template).suffix}'"
            cause = f"{self.option} needs {_PLACEHOLDER} in its path, as in {example}"
            raise InputError(f"with several problems, {cause}")

    def check(self, name: str) -> None:
        """Make sure that the problem's file can be written, and that it destroys nothing."""
        if self.is_stdout:
            return
        path = self._path(name)
        with _writing(path):
            if obstacle := self._obstacle(path):
                raise InputError(f"cannot write {path}: {obstacle}")
            if self.is_replaceable(name):
                tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()

    def real_path(self, name: str | None) -> str:
        """Without a name, the placeholder stays."""
        return os.path.realpath(self._template if name is None else self._path(name))

    def is_replaceable(self, name: str) -> bool:
        """A pipe or a device is not."""
        path = self._path(name)
        return path.is_file() or not path.exists()

    def write(self, name: str, text: str) -> None:
        if self.is_stdout:
            emit_data(text)
        else:
            self.write_bytes(name, text.encode())

    def write_bytes(self, name: str, content: bytes) -> None:
        path = self._path(name)
        with _writing(path):
            write_atomically(path, content)
        self._written.add(path)

    def take(self, name: str) -> Path:
        """The path, for one who writes the file itself."""
        self._written.add(path := self._path(name))
        return path

    def _path(self, name: str) -> Path:
        # A name can come from inside a file, so it must not lead to another folder.
        file_name = re.sub(r"[^\w.+,=@() -]|^\.", "_", name)[:_NAME_LENGTH]
        return Path(self._template.replace(_PLACEHOLDER, file_name))

    def _obstacle(self, path: Path) -> str | None:
        if path in self._written:
            return "it holds the tree of an earlier problem with the same name"
        if os.path.realpath(path) in self._inputs:
            return "it is an input of this run"
        if path.is_dir() or self._template.endswith(os.sep):
            return "it names a folder"
        if not path.parent.is_dir():
            return f"there is no folder {path.parent}"
        if path.exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        return None


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
