"""`sinkevo.sweep` and its command."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import sinkevo
from sinkevo import cli
from sinkevo.engine import cache, compute


@pytest.fixture
def runs(monkeypatch):
    """The chance of a catastrophe in each run that is computed. `faults` holds what one raises."""
    cache.shared().clear()
    summary = compute.summary

    class Runs(list):
        faults = None

    def counted(setting):
        if fault := (seen.faults or {}).pop(setting.values["p"], None):
            raise fault
        seen.append(setting.values["p"])
        return summary(setting)

    seen = Runs()
    monkeypatch.setattr(compute, "summary", counted)
    return seen


def growth(**arguments):
    return sinkevo.sweep("two-sinks", "growth", **arguments)


def test_rows_are_the_runs_with_the_last_parameter_fastest():
    table = growth(vary={"p": np.array([0.1, 0.3]), "f": ["1/4", 0.5, 1]}, mS_c=0.8)
    frame = pd.DataFrame(table)
    assert list(frame.p) == [0.1] * 3 + [0.3] * 3
    assert list(frame.f) == [0.25, 0.5, 1] * 2
    for row in range(6):
        given = {"p": table["p"][row], "f": table["f"][row]}
        single = sinkevo.run("two-sinks", "growth", mS_c=0.8, **given)
        assert {key: table[key][row] for key in table} == given | single.summary | {"error": None}
    assert list(table)[-1] == "error"
    assert json.loads(json.dumps(table)) == table


def test_a_key_with_a_varied_name_gets_a_prefix(monkeypatch):
    monkeypatch.setattr(compute, "summary", lambda setting: {"p": 7, "error": 8})
    table = growth(vary={"p": [0.123456]})
    assert table == {"p": [0.123456], "result_p": [7], "result_error": [8], "error": [None]}


@pytest.mark.parametrize("threads", [0, 2])
def test_an_impossible_or_failed_run_is_a_row_with_its_reason(runs, threads):
    runs.faults = {0.2: ZeroDivisionError("no")}
    with ThreadPoolExecutor(threads or 1) as pool:
        table = growth(vary={"p": [0.1, 2, 0.2, "x", 0.3]}, executor=pool if threads else None)
    assert table["p"] == [0.1, 2, 0.2, "x", 0.3]
    assert [value is not None for value in table["G_opt"]] == [True, False, False, False, True]
    assert "from 0 to 1" in table["error"][1]
    assert table["error"][2] == "ZeroDivisionError: no"
    assert growth(vary={"p": [0.1, 0.2]})["error"] == [None, None]


def test_an_interrupted_sweep_goes_on_from_the_cache(runs):
    runs.faults, vary = {0.3: KeyboardInterrupt()}, {"p": [0.1, 0.2, 0.3, 0.4]}
    with pytest.raises(KeyboardInterrupt):
        growth(vary=vary)
    cache.shared.cache_clear()  # As in a new process.
    assert growth(vary=vary)["error"] == [None] * 4
    assert runs == vary["p"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"vary": {"q": [1]}}, "Unknown parameter"),
        ({"vary": {}}, "vary must be a dict"),
        ({"vary": {"p": []}}, "needs a list"),
        ({"vary": {"p": "0.1"}}, "needs a list"),
        ({"vary": {"p": 0.1}}, "needs a list"),
        ({"vary": {"p": [0.1]}, "p": 0.2}, "both varied and set"),
        ({"vary": {"p": [0.1]}, "f": 2}, "from 0 to 1"),
        ({"vary": {"p": [0.1]}, "preset": "none"}, "Unknown preset"),
        ({"vary": {"p": [0.1]}, "executor": 4}, "Executor"),
        ({"vary": {"p": range(2000), "f": range(2000)}}, "at most 1,000,000"),
    ],
)
def test_what_would_spoil_every_run_is_refused(arguments, words):
    with pytest.raises(sinkevo.InputError, match=words):
        growth(**arguments)


def test_the_command_writes_the_table(tmp_path, capsys):
    out = tmp_path / "runs.csv"
    command = "sweep two-sinks trajectories --vary p=-0.1:0.3:5 --vary seed=1,2 --set t_end=20"
    assert cli.main([*command.split(), "--out", str(out)]) == 0
    assert "2 of 10 runs have no result" in capsys.readouterr().err
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert [row["p"] for row in rows[::2]] == ["-0.1", "0.0", "0.1", "0.2", "0.3"]
    single = sinkevo.run("two-sinks", "trajectories", p=0.3, seed=2, t_end=20)
    assert json.loads(rows[-1]["prob_growth"]) == single.summary["prob_growth"]


@pytest.mark.parametrize(
    "flags",
    ["--vary p", "--vary p=0:1", "--vary p=0:1:1", "--vary p=0:1:2.5", "--vary p=0,,1",
     "--vary p=0 --vary p=1", "--vary p=0 --out runs.html", ""],
)  # fmt: skip
def test_the_command_refuses_in_one_line(flags, capsys):
    assert cli.main(f"sweep two-sinks growth {flags}".split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "--vary" in line or "--out" in line
