"""Watch: the simulator beside GillesPy2 and rebop, what a run costs, and the scene's frame rate.

The two rivals are not dependencies: `pip install gillespy2 rebop` first. GillesPy2 needs g++.
"""

import importlib
import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from benchmarks.timing import uncached
from sinkevo.declaration import Scenario
from sinkevo.engine import links
from sinkevo.models.refuge.equations import Community
from sinkevo.models.refuge.events import PROCESS, Law
from sinkevo.numerics.process import Chance, Phase
from tools import live

# Logistic prey and a predator with a linear response, which all three can state as mass action.
_R, _K, _A, _C, _M, _START, _END, _ROWS, _RUNS = 0.5, 600, 0.005, 0.2, 0.2, (150, 50), 200, 800, 10
_CROWDED = "sources-and-sinks?view=watch&K=300&size=98&duration=200"  # Settles at 1,470 marks.
_FRAMES = """async () => {
  const start = performance.now();
  let frames = 0;
  for (; performance.now() < start + 4000; frames++) await new Promise(requestAnimationFrame);
  return frames / 4;
}"""

Run = Callable[[int], float]  # From a seed to the prey's mean density.


def _ours(size: float) -> Run:
    law = Law.of(Community(r=_R, a=_A, T_h=0, c=_C, m=_M, K=_K), size)
    times = np.linspace(0, _END, _ROWS + 1)
    return lambda seed: float(
        PROCESS.run(Chance(times, size, seed), _START, [Phase(0, law)]).counts[:, 0].mean() / size
    )


def _reactions(size: float) -> list[tuple[float, list[str], list[str]]]:
    return [
        (_R, ["N"], ["N", "N"]),
        (_R / _K / size, ["N", "N"], ["N"]),
        (_A / size, ["N", "P"], ["P"]),
        (_C * _A / size, ["N", "P"], ["N", "P", "P"]),
        (_M, ["P"], []),
    ]


def _start(size: float) -> dict[str, int]:
    return {name: round(size * density) for name, density in zip("NP", _START, strict=True)}


def _rebop(size: float) -> Run:
    model = importlib.import_module("rebop").Gillespie()
    for reaction in _reactions(size):
        model.add_reaction(*reaction)
    return lambda seed: float(model.run(_start(size), _END, _ROWS, rng=seed).N.mean() / size)


def _gillespy2(solver: str) -> Callable[[float], Run]:
    def made(size: float) -> Run:
        library: Any = importlib.import_module("gillespy2")
        model = library.Model(name="patch")
        model.add_species([library.Species(n, count) for n, count in _start(size).items()])
        for i, (rate, *sides) in enumerate(_reactions(size)):
            used, left = ({name: side.count(name) for name in side} for side in sides)
            law = "*".join([repr(rate), *sides[0]])
            model.add_reaction(library.Reaction(f"r{i}", used, left, propensity_function=law))
        model.timespan(np.linspace(0, _END, _ROWS + 1))
        compiled = getattr(library, solver)(model=model)
        return lambda seed: float(compiled.run(seed=seed)["N"].mean() / size)

    return made


def _timed(run: Run) -> tuple[float, float]:
    """By the clock, since GillesPy2 runs in another process. A first run compiles."""
    run(_RUNS + 1)
    start = time.perf_counter()
    means = [run(seed) for seed in range(1, _RUNS + 1)]
    return (time.perf_counter() - start) / _RUNS, statistics.mean(means)


def simulator() -> bool:
    rivals = {
        "rebop": _rebop,
        "GillesPy2, SSA": _gillespy2("SSACSolver"),
        "GillesPy2, leaps": _gillespy2("TauLeapingCSolver"),
    }
    print("| Size | sinkevo, ms | " + " | ".join(rivals) + " |\n|--:|--:|--:|--:|--:|")
    met = True
    for size in (1, 10, 100):
        (seconds, mean), cells = _timed(_ours(size)), []
        for rival in rivals.values():
            try:
                theirs, their_mean = _timed(rival(size))
            except ImportError:
                cells.append("not installed")
                continue
            agrees = abs(their_mean / mean - 1) < 0.05
            cells.append(f"{theirs / seconds:.1f}×" + " (the means differ)" * (not agrees))
            met &= agrees and theirs > seconds
        print(f"| {size} | {1e3 * seconds:.1f} | {' | '.join(cells)} |", flush=True)
    return met


def runs(pages: Sequence[Scenario]) -> bool:
    budget, _ = uncached("enemy-free-sink", "pip", "fig1a")
    print("\n| Page, as its menu's link opens it | Run, ms | As a share of an invasibility plot |")
    print("|---|--:|--:|")
    met = True
    for page in (one for one in pages if any(view.name == "watch" for view in one.views)):
        setting, _ = links.read(page, page.opening)
        seconds, _ = uncached(page.slug, "watch", setting.preset.name, **setting.given)
        print(f"| {page.slug} | {1e3 * seconds:.1f} | {seconds / budget:.2f} |", flush=True)
        met &= seconds <= budget
    return met


def frames() -> bool:
    print("\n| Processor | Frames a second, with 1,470 marks | Target |\n|---|--:|--:|")
    met = True
    with live.server() as server, live.browser() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url + _CROWDED)
        page.wait_for_function("() => document.querySelector('[data-clock]')?.dataset.clock > 45")
        throttle = page.context.new_cdp_session(page)
        for slower, target in ((1, 50), (4, 30)):
            throttle.send("Emulation.setCPUThrottlingRate", {"rate": slower})
            rate = page.evaluate(_FRAMES)
            print(f"| 1/{slower} of its speed | {rate:.0f} | {target} |", flush=True)
            met &= rate >= target
    return met


def main(pages: Sequence[Scenario]) -> bool:
    return all([simulator(), runs(pages), frames()])
