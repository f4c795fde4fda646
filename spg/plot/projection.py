"""From any number of dimensions to the page."""

import itertools
import math

import numpy as np

from spg.core.arrays import Floats

# The eye is turned and raised by angles at which the points of a lattice do not hide each other.
_TURN, _RISE = math.radians(27), math.radians(19)
_TO_PAGE = np.array(
    [
        (math.cos(_TURN), -math.sin(_TURN) * math.sin(_RISE)),
        (math.sin(_TURN), math.cos(_TURN) * math.sin(_RISE)),
        (0.0, math.cos(_RISE)),
    ]
)
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_BOX_EDGES = [(low, low | bit) for low in range(8) for bit in (1, 2, 4) if not low & bit]
_NAMED_EDGES = np.array([(0.5, 0, 0), (1, 0.5, 0), (0, 0, 0.5)])
_NAME_OFFSETS = 0.035 * np.array([(-0.3, -1), (0.7, -0.7), (-1, 0)])
_MOST_PLUMB_LINES = 40


class Projection:
    """The plane is drawn as it is, and space in parallel projection within a box.

    More dimensions are first cut down to the three directions in which the places spread most.
    """

    def __init__(self, places: Floats) -> None:
        self._is_flat = places.shape[1] < 3 or len(places) == 0
        if self._is_flat:
            return
        self._origin = places.min(axis=0)
        self._axes = _widest_directions(places - self._origin)
        in_space = self._in_space(places)
        self._low, self._extent = in_space.min(axis=0), np.ptp(in_space, axis=0)

    def __call__(self, places: Floats) -> Floats:
        """The last axis holds the coordinates."""
        if not self._is_flat:
            return self._in_space(places) @ _TO_PAGE
        page = np.zeros((*places.shape[:-1], 2))
        page[..., : places.shape[-1]] = places[..., :2]
        return page

    def guides(self, terminals: Floats) -> Floats:
        """Lines that show depth: the box, and from each of a few terminals down to its floor."""
        if self._is_flat:
            return np.zeros((0, 2, 2))
        tops = self._in_space(terminals if len(terminals) <= _MOST_PLUMB_LINES else terminals[:0])
        feet = np.where([True, True, False], tops, self._low)
        box = (self._low + _CORNERS * self._extent)[np.array(_BOX_EDGES)]
        return np.vstack((box, np.stack((tops, feet), axis=1))) @ _TO_PAGE

    def axis_names(self) -> Floats:
        """Where to write x, y and z, if the box's edges are those axes."""
        if self._is_flat or len(self._axes) > 3:
            return np.zeros((0, 2))
        middles = (self._low + _NAMED_EDGES * self._extent) @ _TO_PAGE
        return middles + _NAME_OFFSETS * self._extent.max()

    def _in_space(self, places: Floats) -> Floats:
        return (places - self._origin) @ self._axes


def _widest_directions(places: Floats) -> Floats:
    """Three, as columns."""
    if places.shape[1] == 3:
        return np.eye(3)
    spread = (places - places.mean(axis=0)) / (places.max() or 1.0)
    return np.linalg.eigh(spread.T @ spread)[1][:, :-4:-1]
