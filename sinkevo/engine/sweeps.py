"""`sinkevo.sweep`: a view at every combination of some values, as a tidy table."""

import contextlib
import itertools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from sinkevo._errors import InputError, quoted, reason
from sinkevo._progress import ProgressLine
from sinkevo.declaration.parameter import Values
from sinkevo.declaration.scenario import MODEL
from sinkevo.declaration.work import Data
from sinkevo.engine import cache, codec, compute, workers
from sinkevo.engine.setting import Setting, choose, fitted, resolve
from sinkevo.scenarios import catalog

MOST_RUNS = 1_000_000
ERROR = "error"

Table = dict[str, list[Any]]


def sweep(
    scenario: str,
    view: str,
    preset: str | None = None,
    *,
    vary: Mapping[str, Iterable[Any]],
    executor: Executor | None = None,
    **values: Any,
) -> Table:
    """Run `view` of `scenario` at every combination of `vary`, the last changing fastest.

    >>> sweep("two-sinks", "growth", vary={"p": [0.4, 0.6]})["persists"]
    [True, False]

    The result is a dict of equally long lists: the varied parameters, the summary's keys, and
    `error`, which is None or says why that run failed. A summary key with a varied parameter's
    name gets the prefix `result_`. Runs go to `executor`, or else to all cores. Each is cached as
    it ends, so a sweep that was interrupted goes on where it stopped.

    Raises InputError for an unknown name, or one of `values` that is not allowed.
    """
    return tabulate(Base(scenario, view, preset, values), vary, executor)


@dataclass(frozen=True)
class Base:
    """What the runs of a sweep share. It is sent to the workers."""

    scenario: str
    view: str
    preset: str | None
    values: Values

    def setting(self, changes: Values) -> Setting:
        return resolve(self.scenario, self.view, self.preset, {**self.values, **changes})

    def run(self, changes: Values) -> tuple[str, bytes]:
        """The summary, and its key, which differs if this worker's code does."""
        setting = self.setting(changes)
        return _key(setting), codec.encode(Data(compute.summary(setting)))


def tabulate(base: Base, vary: Mapping[str, Iterable[Any]], executor: Executor | None) -> Table:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor, such as the get_executor() of a Dask "
            f"client; got {quoted(executor)}."
        )
    axes = _checked(base, vary)
    runs = [dict(zip(axes, row, strict=True)) for row in itertools.product(*axes.values())]
    with contextlib.suppress(InputError):  # Its row will say why.
        for doubt in base.setting(runs[0]).doubts:
            warnings.warn(str(doubt), stacklevel=3)
    outcomes = _outcomes(base, runs, executor)
    table: Table = {name: [codec.plain(run[name]) for run in runs] for name in axes}
    summaries = [codec.decode(one).summary if isinstance(one, bytes) else {} for one in outcomes]
    for key in dict.fromkeys(itertools.chain.from_iterable(summaries)):
        heading = key
        while heading in table or heading == ERROR:
            heading = f"result_{heading}"
        table[heading] = [summary.get(key) for summary in summaries]
    return table | {ERROR: [one if isinstance(one, str) else None for one in outcomes]}


def _key(setting: Setting) -> str:
    return f"{setting.cache_key}:summary"


def _outcomes(base: Base, runs: Sequence[Values], executor: Executor | None) -> list[bytes | str]:
    """Each run's encoded summary, or why it has none. Failures are not cached."""
    outcomes: dict[int, bytes | str] = {}
    for row, run in enumerate(runs):
        try:
            if blob := cache.shared().get(_key(base.setting(run))):
                outcomes[row] = blob
        except InputError as error:
            outcomes[row] = reason(error)
    missing = {row: run for row, run in enumerate(runs) if row not in outcomes}
    with ProgressLine() as report:
        for row, answer in workers.answers(base.run, missing, executor):
            if isinstance(answer, str):
                outcomes[row] = answer
            else:
                cache.shared().set(*answer)
                outcomes[row] = answer[1]
            report(len(outcomes) / len(runs))
    return [outcomes[row] for row in range(len(runs))]


def _checked(base: Base, vary: object) -> dict[str, list[Any]]:
    """The values of each varied parameter. What would spoil every run is refused at once."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(
            f"vary must be a dict from parameter to values, as in {{'p': [0.1, 0.2]}}; "
            f"got {quoted(vary)}."
        )
    axes = {name: _listed(name, given) for name, given in vary.items()}
    if (count := math.prod(map(len, axes.values()))) > MOST_RUNS:
        raise InputError(f"vary may ask for at most {MOST_RUNS:,} runs; got {count:,}.")
    if both := [name for name in axes if name in base.values]:
        raise InputError(f"{both[0]} is both varied and set. Give it once.", both[0])
    if ERROR in axes:
        raise InputError(f"vary: {ERROR} is the name of a column. Rename that parameter.", ERROR)
    scenario = fitted(catalog.find(base.scenario), base.view, base.preset, base.values)
    choose(scenario, base.view, base.preset)
    if scenario.fit and MODEL in axes:  # Each text declares parameters of its own.
        return axes
    for name, value in base.values.items():
        scenario.parameter(name).parse(value)
    for name, values in axes.items():
        parameter = scenario.parameter(name)
        for index, value in enumerate(values):
            with contextlib.suppress(InputError):  # Its rows will say why.
                values[index] = codec.plain(parameter.parse(value))
    return axes


def _listed(name: object, given: object) -> list[Any]:
    values = []
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping):
        values = list(itertools.islice(given, MOST_RUNS + 1))
    if not values:
        raise InputError(f"vary: {quoted(name)} needs a list of values; got {quoted(given)}.")
    return values
