"""A solver's state as plain data, and that as bytes. Nothing in them is ever run as code."""

import hashlib
import io
import json
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

State: TypeAlias = dict[str, Any]
"""Numbers, texts and arrays, in lists, dictionaries and named tuples.

A function stands for its result, so that a state costs next to nothing until it is written.
"""

_ARRAY, _OUTLINE = "$array", "outline"


def plain(value: Any, leaf: Callable[[np.ndarray], Any] = lambda array: array) -> Any:
    """With its functions called, and its named tuples as dictionaries."""
    if callable(value):
        return plain(value(), leaf)
    if isinstance(value, np.ndarray):
        return leaf(value)
    if isinstance(value, dict):  # It is copied first, as another thread may add to it.
        return {name: plain(item, leaf) for name, item in value.copy().items()}
    if hasattr(value, "_asdict"):
        return plain(value._asdict(), leaf)
    if isinstance(value, list | tuple):
        return [plain(item, leaf) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def fingerprint(state: State) -> str:
    """The same on every machine."""

    def digest(array: np.ndarray) -> list[object]:
        data = np.ascontiguousarray(array, "<f8" if array.dtype.kind == "f" else "<i8")
        return [array.shape, hashlib.sha256(data.tobytes()).hexdigest()]

    return hashlib.sha256(json.dumps(plain(state, digest), sort_keys=True).encode()).hexdigest()


def to_bytes(state: State) -> bytes:
    """A NumPy archive of the arrays, and of an outline in JSON that says where they belong."""
    arrays: dict[str, Any] = {}

    def set_aside(array: np.ndarray) -> dict[str, str]:
        arrays[name := str(len(arrays))] = array
        return {_ARRAY: name}

    outline = json.dumps(plain(state, set_aside)).encode()
    arrays[_OUTLINE] = np.frombuffer(outline, np.uint8)
    np.savez(archive := io.BytesIO(), **arrays)
    return archive.getvalue()


def from_bytes(content: bytes) -> State:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:

        def put_back(item: State) -> Any:
            if _ARRAY not in item:
                return item
            array = archive[item[_ARRAY]]
            return array.astype(array.dtype.newbyteorder("="), order="C")

        return json.loads(archive[_OUTLINE].tobytes(), object_hook=put_back)
