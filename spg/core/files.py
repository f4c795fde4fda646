"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def replacing(path: Path, *, durable: bool = False) -> Iterator[IO[bytes]]:
    """A file beside `path`, which moves into its place unless the block fails.

    A `durable` one is on the disk before that, so even a loss of power leaves one of the two.
    """
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        with tempfile.SpooledTemporaryFile(2**26) as spool:
            yield spool
            spool.seek(0)
            with path.open("wb") as stream:
                shutil.copyfileobj(spool, stream)
        return
    path = path.resolve()
    draft = path.with_name(f".spg-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)
