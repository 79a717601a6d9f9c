"""The page `census` from Python, the command line, links and its own routes."""

import json
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest

import sinkevo
from sinkevo import cli
from sinkevo.engine import cache, exports, links, turns, uploads
from sinkevo.scenarios import catalog
from sinkevo.scenarios.census import examples, findings
from sinkevo.tables.counts import LIMITS
from sinkevo.tables.writing import as_csv, as_workbook
from sinkevo.web.app import create_app
from sinkevo.web.messages import WITH_FILE
from tools import fuzz

SCENARIO = catalog.find("census")
# Each doubles and halves in turn, the one when the other does not.
SEESAW = "year,a,b,few\n2001,10,20,1\n2002,20,10,0\n2003,10,20,\n2004,20,10,3\n2005,10,20,3"


def many(sites, years=12):
    counts = np.random.default_rng(sites).integers(0, 60, (years, sites)).tolist()
    header = ["year", *(f"site number {l}" for l in range(sites))]
    return as_csv([header, *([1900 + t, *row] for t, row in enumerate(counts))])


@pytest.fixture(scope="module")
def post():
    client = create_app().server.test_client()

    def post(route, file=None, **fields):
        fields = {"scenario": "census", "view": "split"} | fields
        if file is None:
            return client.post(f"/_api/{route}", json=fields)
        body = json.dumps(fields).encode() + b"\n" + file
        return client.post(f"/_api/{route}", data=body, content_type=WITH_FILE)

    return post


def test_two_sites_that_take_turns_by_hand():
    summary = sinkevo.run("census", "growth", table=SEESAW).summary
    v = 4 / 3 * np.log(2) ** 2
    assert (summary["sites"], summary["dropped"]) == (["a", "b"], ["few"])
    assert summary["mu"] + summary["variance"] + summary["r"] == pytest.approx(
        [0, 0, v, v, v / 2, v / 2]
    )
    assert [*summary["best_share"], summary["best_growth"]] == pytest.approx([0.5, 0.5, v / 2])
    assert "1 zero counted as missing. That flatters" in " ".join(summary["notes"])
    independent = sinkevo.run("census", "growth", table=SEESAW, shrink=1).summary
    assert independent["even_growth"] == pytest.approx(v / 4)


def test_the_first_example_holds_its_true_rates():
    summary = sinkevo.run("census", "growth").summary
    mu = [mu for mu, _ in examples.FOUR.values()]
    assert np.all((np.array(summary["mu_low"]) < mu) & (mu < np.array(summary["mu_high"])))
    assert all(preset.label.startswith("Simulated") for preset in SCENARIO.presets)


STEADY = "year,a,b\n" + "\n".join(f"{2000 + t},5,{2**t}" for t in range(9))
TABLES = {"one": many(1), "steady": STEADY, "short": many(3, 5), "some": many(12), "many": many(45)}


@pytest.mark.parametrize("view", SCENARIO.views, ids=lambda view: view.name)
def test_tables_of_all_sizes_are_drawn(view):
    for text in TABLES.values():
        assert fuzz.examine(SCENARIO, view, (None, {"table": text}), 9) == "drawn"


@pytest.mark.parametrize("view", [view.name for view in SCENARIO.views][:4])
def test_names_stay_text(view):
    result = sinkevo.run("census", view, table=SEESAW.replace("a,b", "<b>x</b>,=%{y}"))
    drawn = json.dumps(json.loads(result.figure().to_json()))
    assert "&lt;b&gt;x" in drawn
    assert not any(markup in drawn for markup in ("<b>x", "=%{y}"))
    assert "'=%{y}" in exports.as_csv(result)


def test_the_command_asks_one_question_and_takes_its_answer(tmp_path, capsys):
    rows = [line.split(",") for line in SEESAW.replace(",\n", ",999\n").split("\n")]
    (tmp_path / "a.xlsx").write_bytes(as_workbook(rows))
    words = ["run", "census", "growth", "--table", str(tmp_path / "a.xlsx")]
    assert cli.main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "Does it mean that there was no count? Set missing to “999”" in line
    assert cli.main([*words, "--set", "missing=999"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["summary"] == sinkevo.run("census", "growth", **printed["parameters"]).summary
    assert printed["summary"]["dropped"] == ["few"]


def test_a_link_holds_a_small_table_and_its_answers(post):
    values = {"table": SEESAW, "logged": False, "missing": 999, "sites": "a, b"}
    query = post("picture", values=values).json["state"]["link"]["query"]
    setting, notices = links.read(SCENARIO, query + "&species=owl")
    assert setting.values["table"].fetch() == SEESAW
    assert [setting.values[name] for name in ("logged", "missing", "sites")] == [
        False,
        "999",
        "a, b",
    ]
    assert [notice[:15] for notice in notices] == ["Ignored species"]


def test_a_file_is_sent_and_read_once_and_again_only_if_the_cache_loses_it(post, monkeypatch):
    reads, read = [], findings.Reader.read
    monkeypatch.setattr(findings.Reader, "read", lambda self: reads.append(1) or read(self))
    file = many(30, 20).encode()
    handle = post("census/upload", file).json["value"]
    for view, shrink in (("split", 0.1), ("split", 0.9), ("counts", 0.9)):
        reply = post("picture", view=view, values={"table": handle, "shrink": shrink})
        assert reply.json["finished"]
        assert reply.json["state"]["link"]["left_out"] == ["table"]
    assert post("census/reading", values={"table": handle}).json["reading"]["rows"] == 20
    assert (len(reads), len(handle)) == (1, 39)
    state = post("link", query="left_out=table", kept={"table": handle}).json["state"]
    assert state["changed"] == {"table": handle}
    saved = post("download", format="json", values={"table": handle}).json["text"]
    assert json.loads(saved)["parameters"]["table"] == file.decode()

    cache.shared().clear()
    lost = post("picture", values={"table": handle})
    assert (lost.status_code, lost.json["lost"]) == (400, handle)
    assert "Upload it again" in lost.json["error"]
    assert post("picture", many(31, 20).encode(), values={"table": handle}).json["lost"] == handle
    assert post("picture", file, values={"table": handle}).json["finished"]


def test_large_files_are_opened_one_at_a_time_and_small_ones_at_once(post):
    large = SEESAW.encode().ljust(100_000, b"\n")
    with ThreadPoolExecutor(1) as pool:
        with uploads.turn_to_open(large):
            waiting = pool.submit(post, "census/upload", large)
            assert post("census/upload", SEESAW.encode()).json["value"]
            assert wait([waiting], 0.3).not_done
        assert waiting.result().json["value"]


def test_a_slow_workbook_queues_for_its_turns_with_the_maps(post, monkeypatch):
    file = as_workbook([line.split(",") for line in SEESAW.split("\n")])
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.0)
    with ThreadPoolExecutor(1) as pool:
        with turns._long.place("a map"):
            waiting = pool.submit(post, "census/upload", file)
            assert wait([waiting], 0.3).not_done
        assert waiting.result().json["value"]
    assert not len(turns._long)


def test_ten_megabytes_pass_and_more_are_refused(post):
    file = SEESAW.encode().ljust(LIMITS.most_bytes, b"\n")
    handle = post("census/upload", file).json["value"]
    assert post("picture", values={"table": handle}).json["finished"]
    assert "limit of 10 MB" in post("census/upload", file + b"\n").json["error"]
    assert post("census/upload", file + file).status_code == 413
    assert post("census/upload", b"a\nb", padding="x" * 4_000_000).status_code == 413


@pytest.mark.parametrize("scenario", ["landscape", "two-sinks", "nowhere"])
def test_the_routes_refuse_other_pages(post, scenario):
    assert post("census/upload", b"patch,r,v\na,1,1", scenario=scenario).status_code == 400
    assert post("census/reading", scenario=scenario, view="coess").status_code == 400


def test_landscape_gets_the_rates_that_keep_a_population_alive(post):
    """One site that grows slowly, with a variance that would kill it if it were taken off twice."""
    table = "year,a\n2001,100\n2002,200\n2003,100\n2004,200\n2005,110"
    link = post("census/reading", values={"table": table}).json["landscape"]
    setting, notices = links.read(catalog.find("landscape"), link["query"])
    summary = sinkevo.run("landscape", "coess", **setting.changed | {"a": 1}).summary
    assert notices == []
    assert summary["mean_density"] == pytest.approx([np.log(1.1) / 4], rel=1e-4)


@pytest.mark.parametrize("view", SCENARIO.views, ids=lambda view: view.name)
def test_a_site_that_ended_at_zero_is_said_to_have_and_is_no_source(view):
    boom = [10, 12, 15, 18, 22, 27, 0, 0, 0, 0, "NA"]
    rows = [[2000 + t, n, 50 + t % 3, 0 if t == 4 else 2**t] for t, n in enumerate(boom)]
    result = sinkevo.run("census", view.name, table=as_csv([["year", "a", "b", "c"], *rows]))
    assert result.summary["ended_at_zero"] == [True, False, False]
    assert result.summary["site_class"] == ["cannot tell", "cannot tell", "source"]
    told = view.verdict({}, result._data)
    assert "“a” ended at zero" in (told.sentence if view.name == "growth" else told.warning)
