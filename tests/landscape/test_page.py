"""The page `landscape` from Python, the command line, links and its own routes."""

import base64
import csv
import io
import json
import random
import tempfile

import numpy as np
import openpyxl
import pytest

import sinkevo
from sinkevo import cli
from sinkevo.engine import exports, links
from sinkevo.engine.setting import resolve
from sinkevo.scenarios import catalog
from sinkevo.tables import patches as table
from sinkevo.tables.patches import PatchTable
from sinkevo.web.app import create_app
from tools import fuzz

SCENARIO = catalog.find("landscape")
SAMPLES = SCENARIO.parameter("table").samples
RIVALS, HUNTERS = SAMPLES["voles and mice"], SAMPLES["hares and lynx"]
MARKED_UP = "patch,r_<b>x</b>,v_<b>x</b>,r_=2+2,v_=2+2\n=1+1,1,1,0.5,1\n@%{y}$a$,0.5,1,1,1"


def coess(preset=None, **values):
    return sinkevo.run("landscape", "coess", preset, **values)


def random_landscape(luck, k, n, *, predation=False, scale=1.0):
    def rates(low, high):
        return tuple(scale * round(luck.uniform(low, high), 2) for _ in range(k))

    growth = [rates(-1, -0.01) if predation and i else rates(-0.5, 1) for i in range(n)]
    variance = [tuple(max(v, 0.0) for v in rates(-0.3, 1)) for _ in range(n)]
    names = [tuple(f"{stem}{i}" for i in range(count)) for stem, count in (("p", k), ("s", n))]
    return PatchTable(*names, tuple(growth), tuple(variance))


@pytest.fixture(scope="module")
def post():
    client = create_app().server.test_client()
    return lambda route, **fields: client.post(f"/_api/{route}", json=fields)


@pytest.mark.parametrize(
    ("preset", "means", "strategy"),
    [
        ("rivals", [0.6359, 1.7446], [[0.5821, 0.2096, 0, 0.2082], [0.1698, 0.3678, 0.4624, 0]]),
        ("hunters", [89.6105, 41.4598], [[0.3995, 0.3408, 0.2597], [0.3907, 0.5196, 0.0897]]),
    ],
)
def test_examples_agree_with_an_independent_solver(preset, means, strategy):
    summary = coess(preset).summary
    np.testing.assert_allclose(summary["mean_density"], means, atol=5e-5, rtol=0)
    np.testing.assert_allclose(summary["strategy"], strategy, atol=5e-5, rtol=0)
    assert np.array_equal(np.array(summary["strategy"]) == 0, np.array(strategy) == 0)


def test_one_species_in_one_patch_is_the_stochastic_logistic():
    assert coess(table="patch,r_a,v_a\nx,1,0.5", a=0.1).summary["mean_density"] == [
        pytest.approx((1 - 0.5 / 2) / 0.1)
    ]
    assert "No species can persist" in repr(coess(table="patch,r_a,v_a\nx,1,2.5"))


def test_the_verdict_names_the_sink_that_is_used():
    assert "21% of the vole population lives in “barn”" in repr(coess())
    assert "26% of the hare population lives in “ridge”" in repr(coess("hunters"))
    assert "no population lives in" in repr(coess(table=SAMPLES["template"]))


def test_the_predator_may_stand_first():
    rows = [line.split(",") for line in HUNTERS.split("\n")]
    swapped = coess("hunters", table="\n".join(",".join(row[::-1]) for row in rows))
    assert swapped.table() == coess("hunters").table()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            HUNTERS.replace("-0.15", "0.15"),
            "“ridge”, column r_lynx: .* must be negative; got 0.15.*no prey",
        ),
        ("patch,r_a,v_a\nx,1,1", "exactly two species"),
    ],
)
def test_a_table_that_cannot_be_prey_and_predator_is_refused(text, message):
    with pytest.raises(sinkevo.InputError, match=message):
        coess("hunters", table=text)


@pytest.mark.parametrize("seed", range(4))
def test_random_tables_give_a_coess_that_can_be_drawn(seed):
    luck = random.Random(seed)
    for view in SCENARIO.views * 2:
        predation = luck.random() < 0.4
        n, k = 2 if predation else luck.randint(1, 6), luck.choice([1, 2, 5, 30])
        text = random_landscape(luck, k, n, predation=predation).text()
        preset = "hunters" if predation else "rivals"
        values = {"table": text, "rho": luck.choice([0, 0.5, 1]), "t_end": 100}
        assert fuzz.examine(SCENARIO, view, (preset, values), 0.1) == "drawn"
        assert coess(preset, **values).summary["residual"] <= 1e-9


def test_the_largest_table_is_solved():
    summary = coess(table=random_landscape(random.Random(0), 400, 6).text()).summary
    assert np.shape(summary["strategy"]) == (6, 400)
    assert summary["residual"] <= 1e-9


@pytest.mark.parametrize("view", [view.name for view in SCENARIO.views])
def test_names_stay_text_in_pictures_and_downloads(view):
    result = sinkevo.run("landscape", view, table=MARKED_UP, t_end=10)
    drawn = json.dumps(json.loads(result.figure().to_json()))
    assert "&lt;b&gt;x" in drawn
    assert not any(markup in drawn for markup in ("<b>x", "@%{y}", "$a$"))
    table = result.table()  # Watch has a column for each species and patch.
    names = (
        [name.partition("_")[0] for name in [*table][1:]] if view == "watch" else table["species"]
    )
    assert set(names) == {"<b>x</b>", "=2+2"}
    cells = {cell for row in csv.reader(io.StringIO(exports.as_csv(result))) for cell in row}
    assert "'=2+2" in {cell.partition("_")[0] for cell in cells}
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_a_link_holds_a_small_table_as_plain_csv():
    query = "preset=rivals&view=coess&table=patch%2Cr_a%2Cv_a%0Aold+wood%2C1%2C0.5"
    setting = resolve("landscape", "coess", None, {"table": "Patch;R_a;V_a\r\nold wood;1,0;0,50"})
    assert links.write(setting) == links.Link(query, ())
    read, notices = links.read(SCENARIO, query)
    assert (read.values, notices) == (setting.values, [])


def test_a_link_says_that_it_left_out_a_large_table():
    text = random_landscape(random.Random(0), 100, 2).text()
    link = links.write(resolve("landscape", "coess", None, {"table": text}))
    assert link == links.Link("preset=rivals&view=coess&left_out=table", ("table",))
    setting, (notice,) = links.read(SCENARIO, link.query)
    assert setting.values["table"] == RIVALS
    assert "Ask for the file" in notice


def test_the_command_reads_csv_and_workbooks(tmp_path, capsys, workbook):
    german = HUNTERS.replace(",", ";").replace(".", ",").encode("utf-16")
    for name, data in {"a.csv": german, "a.xlsx": workbook(table.parsed(HUNTERS).rows())}.items():
        (tmp_path / name).write_bytes(data)
        words = ["--table", str(tmp_path / name), "--set", "community=predator-prey"]
        assert not cli.main(["run", "landscape", "coess", *words, "--set", "a=0.01"])
        printed = json.loads(capsys.readouterr().out)
        assert printed["parameters"]["table"] == HUNTERS
        assert printed["summary"] == coess("hunters").summary


@pytest.mark.parametrize(
    ("name", "message"), [("bad.csv", "Row 2, column v_vole"), ("missing.csv", "cannot read")]
)
def test_the_command_refuses_a_bad_file_in_one_line(tmp_path, capsys, name, message):
    (tmp_path / "bad.csv").write_text(RIVALS.replace("0.8", "x"))
    assert cli.main(["run", "landscape", "coess", "--table", str(tmp_path / name)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("text", [*SAMPLES.values(), MARKED_UP, RIVALS.replace("wood", "森")])
def test_a_saved_table_can_be_uploaded_again(post, form, text):
    file = post("table/write", format=form, text=text).json["file"]
    assert post("table/read", file=file).json == {"text": text, "notes": []}


def test_a_workbook_is_saved_with_no_temporary_folder(post, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(FileNotFoundError):
        openpyxl.Workbook().save(io.BytesIO())
    file = post("table/write", format="xlsx", text=HUNTERS).json["file"]
    assert post("table/read", file=file).json["text"] == HUNTERS


def test_a_saved_table_holds_no_formula(post):
    def saved(form):
        return base64.b64decode(post("table/write", format=form, text=MARKED_UP).json["file"])

    assert [line[:2] for line in saved("csv").splitlines()] == [b"pa", b"'=", b"'@"]
    sheet = openpyxl.load_workbook(io.BytesIO(saved("xlsx"))).active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_a_table_with_a_faulty_cell_is_saved_as_it_stands(post):
    text = "patch,r_a,v_a\nwood,high,-0.5"
    file = post("table/write", format="csv", text=text).json["file"]
    assert base64.b64decode(file).decode() == text + "\n"


def test_an_upload_with_a_faulty_cell_comes_back_to_be_mended(post):
    file = base64.b64encode(b"Survey\npatch;r_a;v_a\nwood;high;0,5").decode()
    text = post("table/read", file=file).json["text"]
    assert text == 'Survey\npatch,r_a,v_a\nwood,high,"0,5"'
    reply = post("picture", scenario="landscape", view="coess", values={"table": text})
    assert (reply.status_code, reply.json["fields"]) == (400, ["table", "cell:2:1"])


@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("table/read", {"file": "not base 64"}),
        ("table/read", {"file": "é"}),
        ("table/read", {"file": 5}),
        ("table/read", {"file": base64.b64encode(b"x" * 1_000_001).decode()}),
        ("table/write", {"format": "ods", "text": RIVALS}),
        ("table/write", {"format": "csv", "text": "patch"}),
        ("picture", {"scenario": "landscape", "view": "coess", "values": {"table": [1]}}),
    ],
)
def test_routes_refuse_bad_input_with_a_reason(post, route, fields):
    reply = post(route, **fields)
    assert reply.status_code == 400
    assert reply.json["error"].endswith(".")
