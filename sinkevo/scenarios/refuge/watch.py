"""The view `watch`: whole animals, which can die out as the paper says that real ones would."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sinkevo.declaration import INFINITE, Data, Values
from sinkevo.models.refuge.equations import Community, growth_rates
from sinkevo.models.refuge.events import PROCESS, Law
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.process import Chance, Phase
from sinkevo.plots import SPECIES, Axis, Picture
from sinkevo.plots.axes import from_zero
from sinkevo.plots.theme import INK, SINK, SOURCE
from sinkevo.scenarios.refuge.parameters import SINKS, SLIDERS, community
from sinkevo.views import watch
from sinkevo.views.portrait import Portrait
from sinkevo.views.watch import Course, Cues, Flow, Outcome, Place, Show, chart, film
from sinkevo.views.watch.cast import ANYWHERE

_LENT_SINK = SINKS.swept[0].default  # The next page's, for the page that has none.
_NOTES = {Species.PREY: "no predators, but no food", Species.PREDATOR: "no prey, but cheap rest"}
_FLOWS = [
    Flow(what, origin, *[ANYWHERE if what == "death" else 0] * 2)
    for what, origin, _ in PROCESS.events
]


def _play(mover: Species | None, p: Values, chance: Chance, cues: Cues) -> Course:
    c, name = community(mover, p), "close_at" if mover is not None else "open_at"
    if mover is None:
        other, shut = replace(c, mover=Species.PREY, r_sink=_LENT_SINK), (-1.0, cues.time(name))
    else:
        other, shut = replace(c, mover=None), (cues.time(name), math.inf)
    phases = [Phase(0, Law.of(c, chance.scale))]
    phases += [Phase(row, Law.of(other, chance.scale)) for row in cues.rows[name]]
    record = PROCESS.run(chance, (p["N0"], p["P0"]), phases)
    hidden = np.clip(record.fired[:, -1] / np.diff(record.times, prepend=-1), 0, 1)
    who = mover or Species.PREY

    def shares(rows: Any) -> Floats:
        away = np.outer(hidden[rows], np.arange(2) == who)
        return np.stack([1 - away, away], axis=2)

    return Course(
        species=[one.name for one in SPECIES],
        kinds=watch.kinds_of(),
        places=[
            Place("Patch", SOURCE, "prey breed, and are hunted"),
            Place("Sink", SINK, _NOTES[who], shut),
        ],
        counts=record.counts,
        shares=shares,
        flows=_FLOWS,
        fired=record.fired[:, :-1],
        facts={"used": bool(hidden[record.counts[:, who] > 0].any())},
    )


def _story(mover: Species | None, p: Values, o: Outcome) -> str:
    fate = o.losses() if o.deaths else f"both last, and the prey never fall below {o.least()}"
    if mover is None and not o.acted("open_at"):
        if o.deaths:
            return f"With nowhere to hide, {fate}."
        return f"With nowhere to hide, both last this run. The prey fall as low as {o.least()}."
    if mover is not None and o.acted("close_at"):
        return f"With the sink closed, nothing cuts a crash short: {fate}."
    who = SPECIES[mover or Species.PREY].plural
    if not o.facts["used"]:
        return f"The {who} never do better in the sink, so they stay out: {fate}."
    if o.deaths:
        return f"Even with a sink, and perfect choice of when to use it, {fate}."
    return f"With perfect choice, the {who} sit out each bad spell in the sink: {fate}."


def _portrait(p: Values, data: Data, picture: Picture) -> None:
    """The two counts as one point. The script unveils the nullclines and arrows halfway."""
    c, size = community(None, p), 1.0 if p["size"] == INFINITE else p["size"]
    N, P = data.arrays["curves"][film.frames(data)].T
    x, y = (
        Axis(one.plural.capitalize(), from_zero(n)) for one, n in zip(SPECIES, (N, P), strict=True)
    )
    portrait = Portrait(picture, x, y, partial(_velocity, c, size))
    across = np.array(x.range)
    portrait.curve("x steady", "prey steady", across, size * c.prey_nullcline(across / size))
    if c.has_equilibrium:
        portrait.curve("y steady", "predators steady", [size * c.N_star] * 2, y.range)
    chart.live(portrait.panel, N, P, INK, "path")
    portrait.finish()


def _velocity(c: Community, size: float, N: Floats, P: Floats) -> tuple[Floats, Floats]:
    prey, predators = growth_rates(c, N / size, P / size)
    return N * prey, P * predators


def _show(mover: Species | None) -> Show:
    button = (
        watch.intervention("open_at", "Give the prey a hiding place", "Sink opened")
        if mover is None
        else watch.intervention("close_at", "Close the sink", "Sink closed")
    )
    return Show(
        play=partial(_play, mover),
        story=partial(_story, mover),
        key=SLIDERS[mover][:2],
        more=("r", "m", "T_h", "c", "a", *["K"] * (mover is Species.PREDATOR), "N0", "P0"),
        size=watch.size(5 if mover is None else 1, (0.05, 10_000)),
        duration=watch.duration(160 if mover is None else 200),
        interventions=(button,),
        tick=0.25,
        beside=_portrait if mover is None else None,
    )


SHOWS = {mover: _show(mover) for mover in SLIDERS}
