"""The parameters of the three pages, and the model that their values describe."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from sinkevo.declaration import (
    Data,
    Number,
    Parameter,
    Switch,
    Values,
    View,
    linear,
    logarithmic,
    ordered,
)
from sinkevo.models.refuge.equations import CEILING, Community
from sinkevo.models.species import Species
from sinkevo.scenarios.refuge import courses
from sinkevo.views import portrait
from sinkevo.views.cells import Range

_sink_rate = partial(linear, slider=(-1, -0.001), limits=(-100, -1e-6), step=0.001)
_sharpness = partial(logarithmic, slider=(0.01, 1e4), limits=(1e-9, 1e5))
_speed = partial(logarithmic, slider=(0.05, 1000), limits=(1e-9, 1e4))


def _count(name: str, meaning: str, default: int) -> Number:
    return linear(name, meaning, "", default, (2, 41), (2, 41), integer=True)


N0 = logarithmic("N0", "Prey at the start", "N_0", 150, (1, 1e4), (1e-30, CEILING))
P0 = logarithmic("P0", "Predators at the start", "P_0", 50, (1, 1e4), (1e-30, CEILING))
FLOOR = logarithmic("floor", "Extinction threshold", "", 1e-20, (1e-20, 0.1), (1e-30, 1))
PATCH: tuple[Parameter, ...] = (
    linear("r", "Prey growth rate", "r", 0.5, (0.05, 2), (1e-4, 100), step=0.01),
    logarithmic("a", "Search rate", "a", 0.01, (0.001, 0.1), (1e-6, 100)),
    logarithmic("T_h", "Handling time", "T_h", 0.1, (0.01, 1), (1e-4, 100)),
    logarithmic("c", "Births per prey eaten", "c", 0.1, (0.02, 2), (1e-4, 100)),
    linear("m", "Predator death rate", "m", 0.1, (0.02, 1), (1e-4, 100), step=0.005),
    N0,
    P0,
    logarithmic("t_end", "Run length", "", 200, (10, 2000), (1e-6, 1e4)),
    FLOOR,
    Switch(name="log_axes", meaning="Logarithmic axes", default=False),
    portrait.starts((1e-30, CEILING)),
)
CAPACITY = logarithmic(
    "K",
    "Prey carrying capacity (off: no limit)",
    "K",
    None,
    (300, 30_000),
    (1e-3, 1e12),
    lowest="off",
)
PRINTED_EXIT = Switch(name="printed_exit", meaning="Show the misprinted exit", default=False)

SINKS = Range(
    swept=[_sink_rate("r_sink", "Growth rate in the sink", "r_2", -0.05)],
    low=_sink_rate("r_sink_min", "Harshest sink", "r_{2,min}", -0.09),
    high=_sink_rate("r_sink_max", "Mildest sink", "r_{2,max}", -0.01),
    count=_count("n_sink", "Number of sinks tried", 9),
)
GAMMAS = Range(
    swept=[_sharpness("gamma", "Sharpness of the choice", "γ", 1, limits=(0, 1e5), lowest="zero")],
    low=_sharpness("gamma_min", "Vaguest choice", "γ_{min}", 0.1),
    high=_sharpness("gamma_max", "Sharpest choice", "γ_{max}", 100),
    count=_count("n_gamma", "Steps of sharpness", 13),
    log=True,
)
SPEEDS = Range(
    swept=[_speed("d", "Speed of movement", "d", 2)],
    low=_speed("d_min", "Slowest movement", "d_{min}", 0.1),
    high=_speed("d_max", "Fastest movement", "d_{max}", 10),
    count=_count("n_d", "Steps of speed", 9),
    log=True,
)
SINK = (*SINKS.swept, *SPEEDS.swept, *GAMMAS.swept,
        *SINKS.parameters, *GAMMAS.parameters, *SPEEDS.parameters)  # fmt: skip


PATCH_RULES = (
    ordered(FLOOR, N0, strict=False),
    ordered(FLOOR, P0, strict=False),
    portrait.PAIRED,
)
SINK_RULES = (SINKS.rule, GAMMAS.rule, SPEEDS.rule)

_ONLY_FOR = {"K": Species.PREDATOR, "printed_exit": Species.PREY}
RUN = ("N0", "P0", "t_end")
SLIDERS = {  # In sight beside a path, by who moves.
    None: ("T_h", "r", "m", "log_axes"),
    Species.PREY: ("r_sink", "r", "m", "log_axes"),
    Species.PREDATOR: ("r_sink", "m", "K", "log_axes"),
}


def view_for(
    mover: Species | None, *, key: tuple[str, ...] = (), more: tuple[str, ...] = (), **fields: Any
) -> View:
    """A view of the page on which `mover` has a sink. Its functions get the Community first.

    It has the community's controls besides its own, whose `key` ones are by default the SLIDERS.
    """

    def given_community(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda p, other: function(community(mover, p), p, other)

    fields.setdefault("table", _table)
    fields |= {
        name: given_community(fields[name]) for name in ("compute", "draw", "verdict", "table")
    }
    every = ("r", "m", "T_h", "c", "a", "K", *more, "floor")
    more = tuple(name for name in every if _ONLY_FOR.get(name, mover) is mover)
    return View(key=key or SLIDERS[mover], more=more, **fields)


def _table(c: Community, p: Values, data: Data) -> dict[str, Any]:
    """The main course and the kept ones; or else those that are compared, by name."""
    every = {str(i or "main"): course for i, course in enumerate(courses.numbered(data))}
    return courses.table(every or data.arrays, share=c.mover is not None)


def community(mover: Species | None, p: Values) -> Community:
    return Community(
        **{name: p[name] for name in ("r", "a", "T_h", "c", "m")},
        K=p.get("K") or math.inf,
        mover=mover,
        r_sink=p.get("r_sink", 0.0),
    )
