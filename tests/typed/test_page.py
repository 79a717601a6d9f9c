"""The text as a parameter: in links, files and downloads, and from the other pages."""

import json
import random
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest

import sinkevo
from sinkevo import cli
from sinkevo.engine import exports, links, model_files
from sinkevo.engine.setting import resolve
from sinkevo.scenarios import catalog
from sinkevo.scenarios.own_model.text import TAKEN
from sinkevo.web import model_editor

PAGE = catalog.find("own-model")
STORED = json.loads(Path(__file__).with_name("stored_v1.json").read_text("utf-8"))
REQUEST_LINE = 8190


@pytest.mark.parametrize("case", STORED, ids=lambda case: case["about"])
def test_a_link_of_the_first_version_keeps_its_meaning(case):
    """Add to stored_v1.json; never change what it holds."""
    setting, notices = links.read(PAGE, case["query"])
    assert (setting.values["model"], notices) == (case["text"], [])
    summary = sinkevo.run("own-model", setting.view.name, **setting.given).summary
    for key, value in case["summary"].items():
        np.testing.assert_allclose(summary[key], value, rtol=1e-5, atol=1e-8)


def test_no_typed_parameter_can_take_a_name_of_the_page():
    names = {*links.PAGE_KEYS, links.LEFT_OUT, *(one.name for one in PAGE.parameters)}
    assert set(filter(str.isidentifier, names)) <= TAKEN


def longest_model():
    luck, words = random.Random(0), Path(sinkevo.__file__).with_name("cli.py").read_text().split()
    lines = [f"n{i}' = n{i}*(k{i} - k{i + 12}*n{(i + 1) % 12})" for i in range(12)]
    lines += [f"k{i} = {luck.random():.4f} in 0..{luck.randint(1, 9)}" for i in range(30)]
    return "".join(
        f"{line}  # {' '.join(luck.sample(words, 30))}"[:94] + "\n" for line in lines
    ).ljust(4000)


def test_the_longest_model_fits_a_link_with_a_pin():
    values = {"model": longest_model()} | {f"k{i}": 0.123456 for i in range(30)}
    link = links.write(resolve("own-model", "phase", None, values))
    assert link.left_out == ()
    assert links.read(PAGE, link.query)[0].given == values
    line = f"GET /sinkevo/own-model?{link.query}&{urlencode({'pin': link.query})} HTTP/1.1"
    assert len(line) < REQUEST_LINE
    (notice,) = links.read(PAGE, link.query[:1000])[1]
    assert "cut short" in notice


def test_a_model_that_will_not_pack_is_left_out_of_its_link_and_named():
    noise = "".join(chr(random.Random(i).randrange(0x4E00, 0x9FFF)) for i in range(3900))
    link = links.write(resolve("own-model", "phase", None, {"model": f"n' = -n # {noise}"}))
    assert link.left_out == ("model",)
    assert "too large for this link" in links.read(PAGE, link.query)[1][0]


def test_the_longest_model_survives_a_lesson(tmp_path, capsys):
    query = links.write(resolve("own-model", "phase", None, {"model": longest_model()})).query
    step = (
        f"### Look\n\n[Start](/own-model?{query})\n\nWhat now?\n\n[See](/own-model?{query}&k0=2)\n"
    )
    (file := tmp_path / "lesson.md").write_text(f"# Long\n\n{step}\nThat.\n", "utf-8")
    assert cli.main(["lesson", "link", str(file)]) == 0
    assert len(capsys.readouterr().out.partition("#")[0]) < 100  # Servers never see the rest.


def test_comments_and_names_stay_text(run, capsys):
    odd = '=1+1 <a href="x">$\\frac{1}{0}$ %{x} """ \'\'\''
    result = run("sweep", f"n' = n*(lambda - n)  # {odd}; lambda = 1  # {odd}; k = 1", k=3)
    layout = result.figure().layout
    assert not set("$%") & set(layout.xaxis.title.text + layout.yaxis.title.text)
    assert "<a" not in layout.xaxis.title.text + layout.yaxis.title.text
    assert "=1+1" not in exports.as_csv(result)
    result, scope = run("phase", f"n' = n*(lambda - n)  # {odd}; lambda = 1", **{"lambda": 2}), {}
    exec(exports.as_python(result).replace("result.figure().show()", ""), scope)
    assert scope["result"].parameters == result.parameters
    assert "[2.0]" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_command_reads_a_file_and_sets_its_parameters(tmp_path, capsys, encoding):
    (file := tmp_path / "model.txt").write_text("n' = n*(κ - n)\r\nκ = 1", encoding, newline="")
    assert cli.main(["run", "own-model", "phase", "--model", str(file), "--set", "κ=3"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"]["high"] == pytest.approx([3])
    assert cli.main(["run", "own-model", "phase", "--model", str(file), "--set", "k=3"]) == 2
    assert "Unknown parameter" in capsys.readouterr().err


def test_an_edit_keeps_only_the_values_whose_lines_are_unchanged():
    before = "n' = n*(a + b + c - n)\na = 1\nb = 1\nc = 1"
    after = "trait x in 0..1 for n\nn' = n*(a + b*x - sum(n_j))\na = 1\nb = 2"
    values = {"model before": before, "model": after, "a": 5, "b": 5, "c": 5, "x_param": "c"}
    setting = model_editor.retyped("own-model", "phase", None, values)
    assert (setting.view.name, setting.given) == ("pip", {"model": after, "a": 5})


def test_a_comment_or_a_wider_range_keeps_the_sliders_and_the_sweep():
    before = "n' = n*(a + b - n)\na = 1\nb = 1"
    after = "n' = n*(a + b - n)  # voles\na = 1 in 0..9\nb = 1  # food"
    chosen = {"a": 5, "b": 3, "x_param": "b", "x_min": 0.5, "x_max": 7}
    values = {"model before": before, "model": after} | chosen
    setting = model_editor.retyped("own-model", "sweep", None, values)
    assert setting.given == {"model": after} | chosen


@pytest.mark.parametrize("padding", [0, 3950], ids=["short", "at the limit"])
def test_a_saved_model_holds_the_senders_values(tmp_path, capsys, padding):
    text = "n' = n*(a + b - n)\na = 1/2 in 0..4  # food\nb = 1 #" + "." * padding
    sent = resolve("own-model", "sweep", None, {"model": text, "a": 2.125, "b": 3, "x_param": "b"})
    (file := tmp_path / "model.txt").write_text(model_files.write(sent), "utf-8")
    assert padding or "a = 2.125 in 0..4  # food" in file.read_text("utf-8")
    assert cli.main(["run", "own-model", "phase", "--model", str(file)]) == 0
    received = json.loads(capsys.readouterr().out)["parameters"]
    assert received | {"model": ""} == json.loads(json.dumps(sent.values)) | {"model": ""}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("N’ = r·N×(1 – N²)  # Räuber\nr = 1", "cp1252"), ("n' = -n  # Зайцы", "cp1251")],
)
def test_a_file_in_a_windows_code_page_is_read(text, encoding):
    opened = model_files.read(text.encode(encoding))
    assert (opened.text, len(opened.notes)) == (text, 1)


def test_a_file_that_is_no_text_is_refused():
    with pytest.raises(sinkevo.InputError, match="not plain text"):
        model_files.read(b"PK\x03\x04\x14\x00\x06\x00word/document.xml")


def test_a_warning_reaches_python_and_the_command_line(tmp_path, capsys):
    (file := tmp_path / "model.txt").write_text("n' = 3 - n\nn0 = 9")
    with pytest.warns(UserWarning, match="line 2.*n0 is not the start"):
        sinkevo.run("own-model", "phase", model=file.read_text())
    assert cli.main(["run", "own-model", "phase", "--model", str(file)]) == 0
    assert "n0 is not the start" in capsys.readouterr().err
