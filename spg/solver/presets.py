"""The published algorithms as schedules. Their options are in `spg/core/presets.py`."""

from reductions.reduction import Tier
from spg.engines import smith
from spg.engines.branch_and_cut import DirectedCut, Msth, RestrictedSst
from spg.formulations.hypergraph.parameters import EMANET_OZTURAN, WARME
from spg.formulations.restricted_sst.parameters import LUCENA_BEASLEY
from spg.solver.loop import Schedule, Stage
from spg.solver.turns import Turn


def _alone(turn: Turn) -> tuple[Stage, ...]:
    """After all the chosen reductions, repeated for as long as they gain anything."""
    return (Stage(Tier.DEEPEST, (turn,), split=False, exhaustive=True),)


_SMITH_PLUS = _alone(Turn(smith.Smith, smith.Parameters("FAMPA_ANSTREICHER")))

PRESET_SCHEDULES = {
    "classic": Schedule(graph=_alone(Turn(DirectedCut)), points=_SMITH_PLUS),
    "lucena-beasley": Schedule(graph=_alone(Turn(RestrictedSst, LUCENA_BEASLEY))),
    "polzin-vahdati": Schedule(graph=_alone(Turn(DirectedCut))),
    "warme": Schedule(hypergraph=_alone(Turn(Msth, WARME))),
    "emanet-ozturan": Schedule(hypergraph=_alone(Turn(Msth, EMANET_OZTURAN))),
    "fampa-anstreicher": Schedule(points=_SMITH_PLUS),
}
