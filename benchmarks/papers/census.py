"""The page `census`: reading a table of captures, and the best split against SciPy's SLSQP."""

import csv
import statistics
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize

import sinkevo
from benchmarks.timing import Gap, Row, timed, uncached
from sinkevo.models.census import equations, split
from sinkevo.models.census.simulation import simulate

_YEARS = range(1977, 2003)


def captures(rows: int) -> str:
    """A row for each animal: nine columns, 24 plots and five species."""
    luck = np.random.default_rng(0)
    spans = [(1, 13), (1, 29), (_YEARS.start, _YEARS.stop), (1, 25), (0, 5), (20, 50), (5, 200)]
    cells = np.transpose([luck.integers(low, high, rows) for low, high in spans]).tolist()
    lines = (f"{i},{m},{d},{y},{p},S{s},F,{f},{w}" for i, (m, d, y, p, s, f, w) in enumerate(cells))
    return "\n".join(["record_id,month,day,year,plot_id,species_id,sex,foot_length,weight", *lines])


def _first_plot(text: str) -> float:
    """Its growth rate, by a script that knows the columns and checks nothing."""
    found = csv.DictReader(text.splitlines())
    tally = Counter(
        row["year"] for row in found if (row["plot_id"], row["species_id"]) == ("1", "S0")
    )
    return float(
        np.log(tally[max(tally)] / tally[min(tally)]) / (int(max(tally)) - int(min(tally)))
    )


def _reading(text: str, repeats: int) -> tuple[float, float, tuple[Gap]]:
    """The time of the whole view and of the script, and the gap between them."""
    seconds, result = uncached("census", "growth", repeats=repeats, table=text, species="S0")
    baseline, mu = timed(_first_plot, text)
    ours = result.summary["mu"][result.summary["sites"].index("1")]
    return seconds, baseline, (Gap("growth rate", ours - mu, 1e-10),)


def rows() -> Iterator[Row]:
    small, baseline, gaps = _reading(captures(33_000), 3)
    note = "csv.DictReader, knowing the columns"
    yield Row("census growth, 33,000 captures", small, baseline, 0.1, note, gaps=gaps)
    text = captures(330_000)
    large, _, gaps = _reading(text, 1)
    label, note = "census growth, 330,000 captures", "12 reads of 33,000"
    yield Row(label, large, 12 * small, 1, note, gaps=gaps, other_work=True)
    moves = [
        timed(sinkevo.run, "census", "growth", table=text, species="S0", shrink=shrink)[0]
        for shrink in (0.1, 0.2, 0.3)
    ]
    yield Row(
        "the same with a new shrink", statistics.median(moves), large, 10, "the first read", gaps=()
    )

    k = 400
    log = simulate(np.zeros(k), np.linspace(0.05, 0.5, k), rho=0.2, years=100, seed=0)
    sites = equations.estimate(np.arange(100.0), log)
    r, (S, _) = sites.r, equations.covariance(sites, 0.2)
    seconds, p = timed(split.best_split, r, S)
    baseline, found = timed(
        minimize,
        lambda q: (q @ S @ q / 2 - q @ r, S @ q - r),
        np.full(k, 1 / k),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * k,
        constraints={"type": "eq", "fun": lambda q: q.sum() - 1, "jac": lambda q: np.ones(k)},
        tol=1e-12,
    )
    gaps = (Gap("shares", p - found.x, 1e-4),)
    yield Row("best split of 400 sites", seconds, baseline, 5, "SLSQP", gaps=gaps)
