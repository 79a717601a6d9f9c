"""Each paper's views beside a SciPy baseline: `python -m benchmarks.ratios [MODULE ...]`."""

import importlib
import pkgutil
import sys

import benchmarks.papers
from benchmarks.timing import Row


def main(names: list[str]) -> bool:
    """Print two Markdown tables, and return whether all sides agreed and every target was met."""
    print("| Case | sinkevo, ms | Baseline, ms | Ratio | Target | Baseline and agreement |")
    print("|---|--:|--:|--:|--:|---|")
    rows: list[Row] = []
    for name in names or [m.name for m in pkgutil.iter_modules(benchmarks.papers.__path__)]:
        for row in getattr(importlib.import_module(f"benchmarks.papers.{name}"), "rows", tuple)():
            rows.append(row)
            if not row.is_budget:
                ratio = f"{row.ratio:,.{0 if row.ratio >= 20 else 2}f}"
                _print(row, f"{1e3 * row.baseline:,.0f} | {ratio} | {row.target:.3g}")
    print("\n| Case | sinkevo, ms | Budget, ms | The budget |\n|---|--:|--:|---|")
    for row in rows:
        if row.is_budget:
            _print(row, f"{1e3 * row.baseline / row.target:,.0f}", row.target)
    return all(row.met for row in rows)


def _print(row: Row, against: str, divisor: float = 1) -> None:
    missed = " (missed)" * (row.ratio < row.target)
    note = "; ".join([row.note + f", divided by {divisor:g}" * (divisor != 1), *map(str, row.gaps)])
    print(f"| {row.label} | {1e3 * row.seconds:,.1f} | {against}{missed} | {note} |", flush=True)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
