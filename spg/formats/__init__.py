"""Reading problems from files, and writing problems and trees. `docs/formats.md` is the manual."""

from spg.formats.reading import read

__all__ = ["read"]
