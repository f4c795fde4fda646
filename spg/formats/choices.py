"""What the user can say about a file that the file does not say itself."""

from collections.abc import Iterable
from dataclasses import dataclass

from spg.core.errors import InputError, unknown_name
from spg.core.points import METRICS

DECIMAL_MARKS = ("point", "comma")
NO_WEIGHT = "none"


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The options of `spg.read`, checked. That function's docstring describes them."""

    metric: str | None = None
    terminals: tuple[str, ...] | None = None
    weight: str | None = None
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    undirected: bool = False

    def __post_init__(self) -> None:
        if self.metric is not None and self.metric not in METRICS:
            raise unknown_name("metric", self.metric, METRICS)
        if self.decimal is not None and self.decimal not in DECIMAL_MARKS:
            raise unknown_name("decimal mark", self.decimal, DECIMAL_MARKS)
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                common = "utf-8, utf-16, cp1250, cp1251, cp1252, mac-roman, shift-jis or gbk"
                raise InputError(f"unknown encoding {self.encoding!r}; try {common}") from None


def as_texts(option: str, values: str | Iterable[object] | None) -> tuple[str, ...] | None:
    """Names as a file would spell them."""
    if values is None:
        return None
    if isinstance(values, bytes) or not isinstance(values, Iterable):
        raise InputError(f"{option} must be a list or another collection, not {values!r}")
    return (values,) if isinstance(values, str) else tuple(map(str, values))
