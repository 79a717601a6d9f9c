"""The view `watch`: a finite number of patches that wink out, and are settled again."""

import numpy as np

from sinkevo.declaration import Values
from sinkevo.models.metacommunity.equations import equilibrium
from sinkevo.models.metacommunity.events import PROCESS, first_phase
from sinkevo.numerics.process import Chance, Phase
from sinkevo.plots import SPECIES
from sinkevo.plots.theme import MUTED, SOURCE
from sinkevo.scenarios.metacommunity.parameters import CONSTANTS, community
from sinkevo.views import watch
from sinkevo.views.watch import Course, Cues, Flow, Kind, Outcome, Place, Show

_WITH_PREY, _WITH_PREDATORS = 0.5, 0.1  # Shares of the patches, at the start.


def _play(p: Values, chance: Chance, cues: Cues) -> Course:
    first = first_phase(community(p), chance.scale)
    phases = [first, *(Phase(row, first.law.sealed()) for row in cues.rows["stop_at"])]
    start = -np.diff(chance.counted([1, _WITH_PREY, _WITH_PREDATORS, 0])) / chance.scale
    record = PROCESS.run(chance, start, phases)
    return Course(
        species=[one.name for one in SPECIES],
        kinds=[Kind("empty", MUTED, species=()), *watch.kinds_of(patches=True)],
        places=[Place("Patches", SOURCE)],
        counts=record.counts[:, :, None],
        flows=[Flow(what, origin, origin, target) for what, origin, target in PROCESS.events],
        fired=record.fired[:, :-1],
        layout="patches",
    )


def _story(p: Values, o: Outcome) -> str:
    held = f"{o.final()} patches" if o.whole else f"{o.final()} of the patches"
    if o.cues.time("stop_at") < (o.data.summary["died_at"][0] or o.data.summary["end"]):
        fate = o.losses() if o.deaths else f"the prey dwindle to {held}"
        return f"With no dispersal, a patch that winks out stays empty: {fate}."
    if o.deaths:
        return f"Colonists do not keep up with the patches that wink out: {o.losses()}."
    if not equilibrium(community(p)).P:
        return "Both last this run, but the predators settle too few patches to last for good."
    return (
        "Every patch winks out sooner or later, and sooner with predators in it. Dispersers settle "
        f"it again, so both last: the prey end in {held}."
    )


SHOW = Show(
    play=_play,
    story=_story,
    key=("a", "gamma_x", "gamma_y"),
    more=("z_x", *CONSTANTS),
    size=watch.size(300, (10, 10_000), "Number of patches", limits=(1, 1e5), integer=True),
    duration=watch.duration(250),
    interventions=(watch.intervention("stop_at", "Stop all dispersal", "Dispersal stopped"),),
    tick=0.25,
)
