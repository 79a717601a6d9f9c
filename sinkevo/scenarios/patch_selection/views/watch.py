"""The view `watch`: whole animals that share their time by the coESS, in good and bad years."""

import math
from functools import partial
from typing import Any

import numpy as np

from sinkevo._numerals import percent
from sinkevo.declaration import Moments, Values
from sinkevo.models.patch_selection import events
from sinkevo.models.patch_selection.coess import CLASSES, OCCUPIED, classify, coess
from sinkevo.models.patch_selection.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.covariance import Covariance
from sinkevo.numerics.process import Chance, Phase
from sinkevo.plots.patches import Labels
from sinkevo.plots.theme import SINK, SOURCE
from sinkevo.scenarios.patch_selection.views.model import (
    Landscape,
    PatchModel,
    count_patches,
    spoken,
)
from sinkevo.views import watch
from sinkevo.views.watch import Course, Cues, Flow, Kind, Outcome, Place, Show
from sinkevo.views.watch.cast import ANYWHERE

CLOSE = watch.intervention("close_at", "Close the sink", "Sink closed")
HOME = watch.intervention("home_at", "Keep each to its best patches", "Kept to the best patches")
SAME_LUCK = watch.intervention("same_luck_at", "Give all the same weather", "Same weather for all")
_SINCE = {
    CLOSE.name: "With the sink closed, every bad year hits everyone",
    HOME.name: "Kept to their best patches, they spread their risk less",
    SAME_LUCK.name: "With the same weather everywhere, spreading out softens no bad year",
}
_EVERY = {1: "the population", 2: "both species"}
_TICK, _PER_YEAR = 0.25, 4
_BAD, _DIRE = 0.35, 1.3  # What a year's weather takes from the logarithm of numbers.


def _at_home(landscape: Landscape) -> Floats:
    """Each species spread evenly over its patches of highest mean growth. Predators follow prey."""
    b = landscape.community.b[[0, 0]] if landscape.predation else landscape.community.b
    best = np.isclose(b, b.max(axis=1, keepdims=True))
    return np.asarray(best / best.sum(axis=1, keepdims=True))


def _play(model: PatchModel, button: Moments, p: Values, chance: Chance, cues: Cues) -> Course:
    landscape = model.landscape(p)
    c, residents, at = landscape.community, coess(landscape.community), cues.row(button.name)
    (n, k), rows = c.b.shape, chance.times.size
    weather = events.draw_weather(c, rows, _TICK, chance.rng(1))
    phases, later = [Phase(0, events.Law.of(c, residents.p, weather, chance.scale))], residents.p
    if at is not None:
        if button is SAME_LUCK:
            c = Community(c.b, c.a, Covariance.chain(c.variance, 1.0))
            weather[at:] = events.draw_weather(c, rows, _TICK, chance.rng(1))[at:]
        else:
            later = _at_home(landscape)
        phases.append(Phase(at, events.Law.of(c, later, weather, chance.scale)))
    process = events.process(n, predation=landscape.predation)
    record = process.run(chance, residents.x / 2, phases)

    def shares(rows: Any) -> Floats:
        return np.where(rows[:, None, None] > (math.inf if at is None else at), later, residents.p)

    labels = Labels(landscape.species, k, predation=landscape.predation)
    names = ["prey", "predators"] if tuple(labels.species) == ("prey", "predator") else None
    kinds = [
        Kind(name, labels.color(i), labels.symbol(i), (i,))
        for i, name in enumerate(names or map(spoken, labels.species))
    ]
    exposed = int(c.variance.sum(axis=1).argmax())
    sources = classify(c.b, c.variance)[: 1 if landscape.predation else n] == CLASSES.index(
        "source"
    )
    rich = c.b[0] > 0 if button is CLOSE else sources.any(axis=0)
    left = np.asarray((later <= OCCUPIED).all(axis=0)) & (button is not SAME_LUCK)
    notes = ["rich, but fickle", "steadily poor"] if button is CLOSE else [""] * k
    if button is HOME and n > 1 and not landscape.predation:
        best = c.b == c.b.max(axis=0)
        notes = [f"best for {kinds[on.argmax()].name}" * int(on.sum() == 1) for on in best.T]
    places = [
        Place(
            name.capitalize() if button is CLOSE else name,
            SOURCE if rich[l] else SINK,
            notes[l],
            shut=(cues.time(button.name) if left[l] else math.inf, math.inf),
        )
        for l, name in enumerate(landscape.patches or (f"Patch {l + 1}" for l in range(k)))
    ]
    middle = np.repeat(residents.p / 3, 3, axis=1)[:, k : 2 * k].sum(axis=1)
    return Course(
        species=list(landscape.species),
        kinds=kinds,
        places=places,
        counts=record.counts,
        shares=shares,
        flows=[Flow(what, origin, ANYWHERE, ANYWHERE) for what, origin, _ in process.events],
        fired=record.fired[:, :-1],
        weather=_bad_years(weather[:, exposed])[: record.times.size],
        bad_year=f"bad year for {kinds[exposed].name}",
        facts={
            "hopeless": not residents.persists.any(),
            "absent": [kind.name for kind, x in zip(kinds, residents.x, strict=True) if not x],
            "used": residents.occupied.any(axis=0).sum(),
            "hedged": bool(
                c.variance.any() and c.sigma.rho < 1 and residents.p.max() < 1 - OCCUPIED
            ),
            "middle": middle if landscape.predation and landscape.order else None,
            "last_share": residents.p[:, -1],
        },
    )


def _bad_years(weather: Floats) -> Floats:
    """[row, patch]: how bad the year is that each row lies in."""
    loss = -_TICK * np.add.reduceat(weather, np.arange(0, len(weather), _PER_YEAR))
    years = np.clip((loss - _BAD) / (_DIRE - _BAD), 0, 1)
    return np.asarray(np.repeat(np.round(years, 1), _PER_YEAR, axis=0)[: len(weather)])


def _story(model: PatchModel, button: Moments, p: Values, o: Outcome) -> str:
    if o.facts["hopeless"]:
        return f"No species can persist here, so there is nobody to watch. {model.remedy}"
    if absent := o.facts["absent"]:
        return f"No choice of patches lets {absent[0]} persist here, so the run starts without."
    fate = (
        o.losses()
        if o.deaths
        else f"{_EVERY.get(len(o.names), 'all species')} last{'s' * (len(o.names) == 1)} the run"
    )
    if o.acted(button.name):
        return f"{_SINCE[button.name]}: {fate}."
    if o.deaths:
        return f"Even with the best choice of patches, {fate}."
    if button is CLOSE:
        share, who = max(zip(o.facts["last_share"], o.names, strict=True))
        if share <= OCCUPIED:
            return f"Nobody uses the sink, since the source's bad years are too mild: {fate}."
        return (
            f"The {who} spend {percent(share)} of their time in the sink, which the source's bad "
            f"years do not reach: {fate}."
        )
    if middle := o.facts["middle"]:
        prey, predators = map(percent, middle)
        return (
            f"The prey spend {prey} of their time in the middle third of the range, and the "
            f"predators {predators}: {fate}."
        )
    spread = f"The animals share their time among {count_patches(o.facts['used'])}"
    return f"{spread}{', so a bad year in one costs them only a part' * o.facts['hedged']}: {fate}."


def show_of(model: PatchModel, button: Moments, size: float) -> Show:
    return Show(
        play=partial(_play, model, button),
        story=partial(_story, model, button),
        key=tuple(model.names[:2]),
        more=tuple(model.names),
        idle=model.idle,
        size=watch.size(size, (size / 100, size * 1e4)),
        duration=watch.duration(50, 1000),
        interventions=(button,),
        tick=_TICK,
        clock="year",
        log=button is CLOSE,
    )
