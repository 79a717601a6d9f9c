"""A benchmark whose two sides disagree fails, however fast it is."""

import math

import pytest

from benchmarks import ratios
from benchmarks.papers import metacommunity
from benchmarks.timing import Gap, Row


@pytest.mark.parametrize(
    ("baseline", "difference", "met"),
    [(20, -1e-5, True), (5, 0, False), (20, -1e-3, False), (20, math.nan, False)],
)
def test_a_row_is_met_by_speed_and_agreement(monkeypatch, capsys, baseline, difference, met):
    row = Row("case", 1, baseline, 10, "SciPy", gaps=(Gap("rates", [0, difference], 1e-4),))
    monkeypatch.setattr(metacommunity, "rows", lambda: [row])
    assert ratios.main(["metacommunity"]) is met
    assert ("rates differ by" in capsys.readouterr().out) == (baseline == 20 and not met)


@pytest.mark.parametrize(("seconds", "shown"), [(0.1, "| 200 |"), (0.3, "| 200 (missed) |")])
def test_a_budget_of_time_is_not_shown_as_a_ratio(monkeypatch, capsys, seconds, shown):
    row = Row("case", seconds, 0.4, 2, "a frame", gaps=())
    monkeypatch.setattr(metacommunity, "rows", lambda: [row])
    assert ratios.main(["metacommunity"]) is (seconds < 0.2)
    compared, budgets = capsys.readouterr().out.split("\n\n")
    assert "| case" not in compared
    assert shown in budgets
