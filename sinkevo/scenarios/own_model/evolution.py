"""The view "evolution": the shared phenotype heatmap, of a typed model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict, Work
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.evolution import ROUNDS, Evolution, tempo
from sinkevo.models.typed.runs import kind_of
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Picture
from sinkevo.plots.theme import PREY
from sinkevo.scenarios.own_model.parameters import label, species, suited
from sinkevo.scenarios.own_model.pip import trait
from sinkevo.views import phenotypes

_ROUNDS_A_ROW = 3  # Of the heatmap.
_MOST_ROWS_A_STAGE = 20
_LASTING = 20  # Rows.
_STAGE_EFFORT = 0.4


def compute(p: Values, work: Work) -> Data:
    resident = suited(p, "evolution")
    system, (start,) = resident.of(), resident.traits
    rate, usual = work.piece(_tempo, system, start).facts["tempo"]
    t_end = p["t_end"] or usual
    rows, length = ROUNDS // _ROUNDS_A_ROW, t_end / ROUNDS
    if beat := kind_of(system.model).beat:
        length = beat * math.ceil(length / beat)
        rows = math.ceil(t_end / length / _ROUNDS_A_ROW)
    run = Evolution(system, start, p["mutation_size"], rate, length)
    effort = work.piece(_stage, run, 1, 1, 0, None).facts["effort"]
    each = int(min(max(_STAGE_EFFORT / max(effort, 1e-9), 1), _MOST_ROWS_A_STAGE))
    stages = work.chain(_stage, run, each, rows, count=math.ceil(rows / each))
    numbers = np.vstack([run.numbers(run.first_state()), *(s.arrays["numbers"] for s in stages)])
    fault = stages[-1].facts["fault"]
    if len(numbers) == 1:
        numbers = np.vstack([numbers, numbers])
    frequencies = numbers / np.maximum(numbers.sum(axis=1, keepdims=True), 1e-300)
    frequencies[numbers.sum(axis=1) < 1e-30 * numbers.sum(axis=1).max()] = 0
    peaks = [
        _top(run.traits, frequencies[-1], one.peak)
        for one in phenotypes.branches(run.traits, frequencies[-1])
    ]
    times = _ROUNDS_A_ROW * length * np.arange(len(numbers))
    arrays = {"times": times, "traits": run.traits, "frequencies": frequencies.astype(np.float32)}
    facts = {"t_end": _ROUNDS_A_ROW * length * rows, "fault": fault}
    return Data({"end_traits": None if fault else peaks}, arrays, facts)


def _tempo(system: System, start: float) -> Data:
    rate, t_end = tempo(system, start)
    return Data(facts={"tempo": (rate, float(f"{min(t_end, 1e9):.1g}"))})


def _stage(run: Evolution, each: int, rows: int, index: int, previous: Data | None) -> Data:
    """The next `each` of the `rows`; none once the run has broken off."""
    state = previous.arrays["state"] if previous else run.first_state()
    fault, effort, states = previous.facts["fault"] if previous else "", 1.0, list[Floats]()
    if not fault:
        time, count = index * each * _ROUNDS_A_ROW * run.round, min(each, rows - index * each)
        try:
            states, effort = run.advance(state, time, count * _ROUNDS_A_ROW)
            state = states[-1]
        except SolverError as error:
            fault = str(error)
    numbers = [run.numbers(one) for one in states[_ROUNDS_A_ROW - 1 :: _ROUNDS_A_ROW]]
    arrays = {"state": state, "numbers": np.reshape(numbers, (-1, run.traits.size))}
    return Data(arrays=arrays, facts={"fault": fault, "effort": effort})


def _top(traits: Floats, frequencies: Floats, peak: float) -> float:
    """Between the classes: the top of the bell through the commonest and its neighbours."""
    i = int(np.searchsorted(traits, peak))
    if not 0 < i < traits.size - 1 or not frequencies[i - 1 : i + 2].all():
        return peak
    left, middle, right = np.log(frequencies[i - 1 : i + 2])
    return peak + (traits[1] - traits[0]) * (right - left) / (2 * (2 * middle - left - right) or 1)


class _History(phenotypes.History):
    def split_time(self) -> float | None:
        """When the first split began that lasted. A mutant that is taking over is no branch."""
        split = [len(phenotypes.branches(self.traits, row)) > 1 for row in self.frequencies]
        lasting = (i for i in range(len(split)) if all(split[i : i + _LASTING]))
        return next((float(self.times[i]) for i in lasting), None)


def _history(data: Data) -> phenotypes.History:
    times, traits, frequencies = (data.arrays[name] for name in ("times", "traits", "frequencies"))
    return _History(times, traits, frequencies, data.facts["t_end"])


def draw(p: Values, data: Data) -> Picture:
    picture, time = Picture(), kind_of(read(p[MODEL])).time_name
    phenotypes.draw(picture, "main", _history(data), trait(p).name, PREY, time=time)
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    history, one = _history(data), read(p[MODEL]).traits[species(p)]
    if fault := data.facts["fault"]:
        numbers = [("Reached time", rounded(history.times[-1])), ("Of", rounded(history.t_end))]
        return Verdict(f"The run broke off. {fault}", numbers, "A shorter run may get through.")
    words = label(one)
    name = words[:1].lower() + words[1:] or f"trait {one.name}"
    return phenotypes.verdict(history, name, key="end_traits")


def table(_p: Values, data: Data) -> dict[str, ArrayLike]:
    return _history(data).table()
