"""`sinkevo lesson collect`. test_round_trip.py compares it with collecting in the browser."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sinkevo import cli
from sinkevo.lessons import gathering, hand_ins, lesson_file

V1 = Path(__file__).parent / "v1"
TEXT = (V1 / "hand-in.html").read_text(encoding="utf-8")


def edited(**fields):
    text = TEXT
    for name, value in fields.items():
        text = re.sub(rf"({name}&quot;:&quot;)[^&]*", rf"\g<1>{value}", text, count=1)
    return text


@pytest.fixture
def collect(tmp_path, capsys):
    def collect(files):
        for name, text in files.items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        out = tmp_path / "class.csv"
        status = cli.main(["lesson", "collect", str(tmp_path / "*.html"), "--out", str(out)])
        rows = None if status else list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
        return rows, capsys.readouterr().err.replace(f"{tmp_path}/", "").splitlines()

    return collect


def test_a_hand_in_of_format_1(collect):
    (row,), notes = collect({"a.html": TEXT})
    assert re.fullmatch(r"[\d-]{10} [\d:]{8}", row.pop("Handed in (UTC)"))
    assert (row, notes) == (
        {
            "Name": "Zoë Student",
            "Right, of 1": "0",
            "1. Make the source fickle": "B. The predators",
            "2. Split the offspring": "Half: the steady habitat’s survivors restart it.",
            "2. Picture": "http://127.0.0.1:8050/two-sinks?preset=fig2&view=growth&f=0.5",
            "3. Vote": "B. Steady",
            "File": "a.html",
        },
        [],
    )
    lesson = lesson_file.from_bytes((V1 / "lesson.md").read_bytes())[0]
    assert hand_ins.read("", TEXT.encode()).lesson == lesson.id


def test_the_latest_try_counts_and_a_namesake_is_kept(collect):
    rows, notes = collect(
        {
            "first.html": edited(time="2020"),
            "second.html": edited(time="2021").encode("utf-16"),
            "twin.html": edited(time="2022", browser="other"),
        }
    )
    assert [row["File"] for row in rows] == ["second.html", "twin.html"]
    assert "first.html is an earlier try than second.html" in notes[0]
    assert "twin.html bears the same name" in notes[1]


def test_each_bad_file_is_named_and_the_rest_are_read(collect):
    bad = {
        "cut.html": (TEXT[: len(TEXT) // 2], "damaged"),
        "empty.html": ("", "not a sinkevo hand-in"),
        "later.html": (TEXT.replace("version&quot;:1", "version&quot;:2"), "later sinkevo"),
        "range.html": (TEXT.replace("choice&quot;:1", "choice&quot;:7"), "damaged"),
        "zip.html": (b"PK\x03\x04", "not a hand-in"),
    }
    files = {name: text for name, (text, _) in bad.items()}
    rows, notes = collect(files | {"good.html": edited(name="@SUM(1)")})
    assert [row["Name"] for row in rows] == ["'@SUM(1)"]
    for note, (name, (_, reason)) in zip(notes, bad.items(), strict=True):
        assert name in note
        assert reason in note


def test_with_nothing_to_read_no_table_is_written(collect, tmp_path):
    rows, notes = collect({"essay.html": "An essay"})
    assert rows is None
    assert "No hand-in could be read" in notes[-1]
    assert not (tmp_path / "class.csv").exists()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


SUBMISSIONS = {
    "Ann_1/a.html": edited(name="Ann"),
    "Bø_2/a.html": edited(name="Bo"),
    "Cy_3/mine.zip": zipped({"a.html": edited(name="Cy")}, zipfile.ZIP_STORED),
    "Di_4/a.html": "An essay",
    "__MACOSX/Ann_1/._a.html": "",
}


def collected(given, capsys):
    out = given.parent / "class.csv"
    status = cli.main(["lesson", "collect", str(given), "--out", str(out)])
    return b"" if status else out.read_bytes(), capsys.readouterr().err


@pytest.fixture
def download(tmp_path, monkeypatch):
    """A course site's zip, with the 64-bit fields of a streamed one, and its unpacked folder."""
    with monkeypatch.context() as patch:
        patch.setattr(zipfile, "ZIP64_LIMIT", 100)
        (file := tmp_path / "all.zip").write_bytes(zipped(SUBMISSIONS))
    with zipfile.ZipFile(file) as archive:
        archive.extractall(tmp_path / "all")
    return file, tmp_path / "all"


def test_a_zip_and_its_folder_give_one_table(download, capsys):
    (table, said), again = (collected(given, capsys) for given in download)
    assert (table, said) == again
    files = [row["File"] for row in csv.DictReader(table.decode("utf-8-sig").splitlines())]
    assert files == ["Ann_1/a.html", "Bø_2/a.html", "Cy_3/mine.zip/a.html"]
    assert said == "sinkevo: Di_4/a.html is not a sinkevo hand-in.\n"


def test_a_zip_that_is_cut_or_too_large_says_so(download, capsys, monkeypatch):
    file, _ = download
    monkeypatch.setattr(gathering, "MOST_UNPACKED", 5000)
    assert "once unpacked" in collected(file, capsys)[1]
    file.write_bytes(file.read_bytes()[:-200])
    assert "damaged zip" in collected(file, capsys)[1]


def test_the_browser_collects_a_zip_and_a_folder_alike(download, visit, capsys):
    table, _ = collected(download[0], capsys)
    page = visit("lessons#collect")
    for picker, given in zip(("#hand-ins", "#hand-in-folder"), download, strict=True):
        page.set_input_files(picker, given)
        expect(page.get_by_label("Files to look at")).to_have_text(re.compile("^Di_4/a.html is"))
        with page.expect_download() as started:
            page.get_by_role("button", name="CSV").click()
        assert Path(started.value.path()).read_bytes() == table
        page.get_by_role("button", name="Start again").click()
