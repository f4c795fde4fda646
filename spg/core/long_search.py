"""What lets a search outlast a process, and outgrow a machine."""

from dataclasses import dataclass
from numbers import Real
from os import PathLike
from typing import Any

from spg.core.errors import InputError

CHECKPOINT_SECONDS = 60.0


@dataclass(frozen=True)
class LongSearch:
    """These options of `spg.solve`, checked. It is false if it asks for nothing."""

    checkpoint: str | PathLike[str] | None = None
    checkpoint_every: float = CHECKPOINT_SECONDS
    scheduler: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.checkpoint, str | PathLike | None) or self.checkpoint == "":
            raise InputError(f"checkpoint must be the path of a file, not {self.checkpoint!r}")
        if not (isinstance(self.checkpoint_every, Real) and self.checkpoint_every >= 0):
            raise InputError(
                "the seconds between checkpoints must be a number of at least 0, "
                f"not {self.checkpoint_every!r}"
            )

    def __bool__(self) -> bool:
        return self.checkpoint is not None or self.scheduler is not None

    def refuse_certificate(self) -> None:
        if self:
            other = "a scheduler" if self.checkpoint is None else "a checkpoint"
            raise InputError(
                f"a certificate cannot be made with {other}: its proof is a search of its own, "
                "which one process writes and checks in one pass. Certify in a run without it"
            )
