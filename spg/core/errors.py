"""The errors that spg raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

_MOST_COMPARED = 100_000


class InputError(ValueError):
    """A file, a problem or an option is not valid. The message names the cause."""


class NotApplicableError(InputError):
    """A method cannot take this problem, though another may."""


class InfeasibleError(ValueError):
    """No tree connects the terminals. The message names those that are cut off."""


class SolverError(RuntimeError):
    """One of spg's checks of its own work failed: a fault in spg, not in the input."""


def nearest_hint(name: object, known: Iterable[object]) -> str:
    """A suggestion to append to a message, or nothing if no known name is near."""
    by_text = {str(each): each for each in islice(known, _MOST_COMPARED)}
    nearest = get_close_matches(str(name), by_text, n=1)
    return f" (did you mean {by_text[nearest[0]]!r}?)" if nearest else ""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest suggested."""
    choices = list(known)
    hint = nearest_hint(name, choices)
    return InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(choices)}")
