"""The `sweep` view: the evolutionary bifurcation diagram along one parameter."""

import dataclasses
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.dispersal.equilibria import stable_ranges
from sinkevo.scenarios.dispersal import cells, runs, sweep_picture
from sinkevo.scenarios.dispersal.cells import VERBS
from sinkevo.scenarios.dispersal.parameters import RULES, Page
from sinkevo.scenarios.dispersal.sweep_picture import GROWTH, of_species
from sinkevo.views.cells import DONE, PENDING, is_allowed, when_filled
from sinkevo.views.cells import table as grid_table
from sinkevo.views.sweep import Sweep, sweep, switches

_PHRASES = {
    "sedentary": "stay in the source",
    "coalition": "split into stayers and movers",
    "dispersive": "all visit the sink",
}
_STABILITY_POINTS = 60  # At least.


def view(page: Page) -> View:
    # Where both evolve, the other species' constant rate still decides what is stable.
    return cells.view(
        page,
        "x",
        *page.rates * (page.species is None),
        name="sweep",
        title="As one value changes",
        compute=partial(compute, page),
        draw=partial(sweep_picture.draw, page),
        verdict=partial(verdict, page),
        table=table,
    )


def compute(page: Page, p: Values, work: Work) -> Data:
    (along,), quick = cells.axes(page, p), p["method"] == "adaptive"
    between = -(-_STABILITY_POINTS // (along.count - 1))
    fine = dataclasses.replace(along, count=between * (along.count - 1) + 1)
    stable = work.piece(_stability, page, dict(p) | {"x_n": fine.count}).arrays
    rates = [cells.keys_of(page, one)[1] for one in page.evolving]
    line = sweep(
        work, partial(cells.end_state, page), p, along, kind=partial(cells.kind, page),
        follow=lambda cell: [cell.summary[key] for key in rates], halvings=3 if quick else 1,
        rules=RULES,
    )  # fmt: skip
    found = None
    if quick and PENDING not in line.state:
        probe = partial(cells.outcome_alone, page)
        found = switches(work, probe, p, along, "outcome", line.table("outcome"))
    summary = {
        "x": along.ticks,
        **cells.tables(page, p, line, *GROWTH),
        "switches": None if found is None else [at for at, _ in found],
        "stable_from": stable[f"{page.focal(p).name}_stable"][::between, 0],
    }
    return line.data(summary, {"fine": fine.ticks, **stable}, switches=found or [])


def _stability(page: Page, p: Values) -> Data:
    """The lowest span of each evolving rate over which the equilibrium is stable, or NaN."""
    (along,) = cells.axes(page, p)
    spans = {f"{one.name}_stable": np.full((along.count, 2), np.nan) for one in page.evolving}
    for row, at in enumerate(along.ticks.tolist()):
        if is_allowed(point := {**p, along.name: at}, [along.parameter], RULES):
            for one in page.evolving:
                if found := stable_ranges(page.community(point), one.index, point["rate_max"]):
                    spans[f"{one.name}_stable"][row] = found[0]
    return Data(arrays=spans)


@when_filled
def verdict(page: Page, p: Values, data: Data) -> Verdict:
    line, species, (along,) = Sweep.of(data), page.evolving, cells.axes(page, p)
    stories, fastest = [], {}
    for one in species:
        starving = ("have no predators", "starve")[one.index]
        phrases = (VERBS if len(species) == 2 else _PHRASES) | {"no-predator": starving}
        own = of_species(line, one)
        steps = own.succession(phrases)
        if len(steps) > 4:
            steps = [steps[0], "change back and forth", steps[-1]]
        stories.append(
            f"the {one.plural} {', then '.join(steps)}" + " throughout" * (len(steps) == 1)
        )
        rates = line[cells.keys_of(page, one)[1]][np.isin(own.kinds, runs.MOVING)]
        fastest[f"Fastest {one.plural}"] = np.nanmax(rates, initial=0)
    starts = {kind: f"All {verb} beyond" for kind, verb in VERBS.items()}
    starts |= {"coalition": "Split beyond", "no-predator": "Predators starve beyond"}
    switched = enumerate(data.facts["switches"][:3])
    numbers: list[tuple[str, ...]] = [
        (starts[kind], rounded(at), f"switches[{i}]") for i, (at, kind) in switched
    ]
    if len(numbers) + len(fastest) == 1:
        numbers.append(("Settings tried", str(np.count_nonzero(line.state == DONE))))
    moving = {kind in runs.MOVING for kind in line.column("outcome") if kind}
    answer = (
        "It depends" if len(moving) == 2 or len(species) == 2 else "Yes" if True in moving else "No"
    )
    sentence = f"{answer}. As {along.parameter.phrase} rises, {'; '.join(stories)}."
    return Verdict(sentence, numbers).adding(fastest, rounded)


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    columns = grid_table({**data.summary, "switches": None}, x=p["x_param"])
    line = Sweep.of(data)
    if line.arrays:  # A row for each setting and rate.
        count = next(iter(line.arrays.values())).shape[1]
        columns = {
            key: [v for v in values for _ in range(count)] for key, values in columns.items()
        }
        columns["rate"] = np.tile(np.linspace(0, p["rate_max"], count), p["x_n"])
        columns |= {f"{name}_frequency": spread[line.ticks] for name, spread in line.arrays.items()}
    return columns
