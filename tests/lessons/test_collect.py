"""`sinkevo lesson collect`. test_round_trip.py compares it with collecting in the browser."""

import csv
import re
from pathlib import Path

import pytest

from sinkevo import cli
from sinkevo.lessons import hand_ins, lesson_file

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
        "zip.html": (b"PK\x03\x04", "Unpack"),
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
