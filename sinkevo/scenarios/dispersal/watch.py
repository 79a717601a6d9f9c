"""The view `watch`: whole animals through the crashes, with one mutant to release among them."""

import math
from functools import partial

from sinkevo.declaration import Values
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE
from sinkevo.models.dispersal.equilibria import equilibrium
from sinkevo.models.dispersal.events import MUTANTS, PROCESS, Law
from sinkevo.models.species import Species
from sinkevo.numerics.process import Chance, Phase, Transfer
from sinkevo.plots import SPECIES
from sinkevo.plots.theme import MUTANT, SINK, SOURCE
from sinkevo.scenarios.dispersal.parameters import Page
from sinkevo.views import watch
from sinkevo.views.watch import Course, Cues, Kind, Outcome, Place, Show

_RELEASED = 0.1  # The share of the residents that mutants replace.
_CONTROLS = {
    Species.PREY: ("m", "mutant", "d2"),
    Species.PREDATOR: ("mu", "mutant", "delta2"),
    None: ("species", "mutant", "m", "mu"),
}
_SHAPES = ("diamond", "triangle-down")  # Of mutant prey and predators.
_CRASH = 4  # Late in a run, prey that vary more than this many times over still boom and crash.
_NOTES = {
    Species.PREY: "prey dwindle, but are safe",
    Species.PREDATOR: "nothing to eat",
    None: "prey dwindle, and predators can follow",
}


def _play(page: Page, p: Values, chance: Chance, cues: Cues) -> Course:
    c, focal = page.community(p), page.focal(p)
    closed, released = cues.row("close_at"), cues.row("release_at")
    law = Law(c, float(chance.scale), int(focal.index), float(p["mutant"]))
    shut = law._replace(c=c._replace(m=0.0, mu=0.0), mutant_rate=0.0)
    home = [Transfer(2 * kind + 1, 2 * kind) for kind in range(3)]
    swap = [Transfer(2 * focal.index + i, 2 * MUTANTS + i, _RELEASED) for i in range(2)]
    phases = [
        Phase(
            row,
            law if closed is None or row < closed else shut,
            home * (row == closed) + swap * (row == released),
        )
        for row in sorted({0, *cues.rows["close_at"], *cues.rows["release_at"]})
    ]
    start = START_PREY_SHARE * c.K1, 0, START_PREDATORS, 0, 0, 0
    record = PROCESS.run(chance, start, phases, longest=0.5 / c.b1)
    mutants = Kind(
        f"mutant {focal.plural}", MUTANT, _SHAPES[focal.index], (int(focal.index),), mutant=True
    )
    kinds = watch.kinds_of() + [mutants] * (released is not None)
    flows = [flow for flow in watch.flows_of(PROCESS.events, 2) if flow.kind < len(kinds)]
    of_prey = [0, 1, 4, 5] if focal.index is Species.PREY else [0, 1]
    late = record.counts[len(record.counts) // 2 :, of_prey].sum(axis=1)
    return Course(
        species=[one.name for one in SPECIES],
        kinds=kinds,
        places=[
            Place("Source", SOURCE, "prey breed, and are hunted"),
            Place("Sink", SINK, _NOTES[page.species], (cues.time("close_at"), math.inf)),
        ],
        counts=record.counts.reshape(-1, 3, 2)[:, : len(kinds)],
        flows=flows,
        fired=record.fired[:, : len(flows)],
        facts={"late_least": late.min(), "late_most": late.max()},
    )


def _story(page: Page, p: Values, o: Outcome) -> str:
    c, focal = page.community(p), page.focal(p)
    if not o.deaths:
        low = f"the prey fall as low as {o.least()}"
        if o.acted("close_at") or not (c.m or c.mu):
            return f"With nobody in the sink, both last this run, and {low}.{o.mutants()}"
        movers = " and ".join(one.plural for one in SPECIES if (c.m, c.mu)[one.index])
        crashing = o.facts["late_most"] > _CRASH * o.facts["late_least"]
        how = "and can return after a crash" if crashing else "but there is no crash to wait out"
        return f"Some {movers} are always in the sink, {how}. Both species last.{o.mutants()}"
    if o.acted("close_at"):
        return f"With the sink closed, nobody waits out the crash there: {o.losses()}."
    if o.acted("release_at"):
        return f"Once mutant {focal.plural} are among them, {o.losses()}.{o.mutants()}"
    if equilibrium(c) is None:
        return f"Here {o.losses()}. The equations have no state in which both last, either."
    return (
        f"Small numbers overturn the paper here: {o.losses()}, though its equations keep both. "
        "Try a larger size, or more dispersal."
    )


def show_of(page: Page) -> Show:
    buttons = (
        watch.intervention("close_at", "Close the sink", "Sink closed"),
        watch.intervention("release_at", "Release the mutant", "Mutants released"),
    )
    return Show(
        play=partial(_play, page),
        story=partial(_story, page),
        key=_CONTROLS[page.species],
        more=page.residents,
        idle=page.idle,
        size=watch.size(10, (0.1, 1e6)),
        duration=watch.duration(60, 1000),
        interventions=buttons[::-1] if page.species is None else buttons,
        tick=0.125,
        log=True,
    )
