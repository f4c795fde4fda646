"""The errors that spg raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, a problem or an option is not valid. The message names the cause."""


class NotApplicableError(InputError):
    """A method cannot take this problem, though another may."""


class InfeasibleError(ValueError):
    """No tree connects the terminals. The message names those that are cut off."""


class SolverError(RuntimeError):
    """One of spg's checks of its own work failed: a fault in spg, not in the input."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest suggested."""
    choices = list(known)
    nearest = get_close_matches(str(name), choices, n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(choices)}")
