"""Rewriting a lesson orphans nobody's answers."""

import csv
import html
import json
from dataclasses import replace
from pathlib import Path

import pytest

from sinkevo import cli
from sinkevo.lessons import lesson_file, library
from sinkevo.web.coach import describe

IDS = json.loads((Path(__file__).parent / "v1" / "built-in.json").read_text())


def hand_in(lesson, name, choose):
    """As from a link without answers. `choose` gives the index of a step's choice."""
    answers = [
        {
            "title": step.title,
            "choices": [choice.text for choice in step.choices],
            "right": [],
            "choice": choose(step) if step.choices else None,
            "words": "",
            "picture": "",
        }
        for step in lesson.steps
    ]
    about = {"lesson": lesson.id, "title": lesson.title, "name": name, "browser": "", "time": "1"}
    record = json.dumps({"version": 1, **about, "answers": answers})
    return f'<data id="sinkevo-record" value="{html.escape(record)}">'


def rightly(step):
    return next((i for i, choice in enumerate(step.choices) if choice.right), 0)


def score(row):
    (found,) = (f"{cell}{head[6:]}" for head, cell in row.items() if "Right" in head and cell)
    return found


@pytest.fixture
def collect(tmp_path, capsys):
    def collect(hand_ins, *keys):
        for number, text in enumerate(hand_ins):
            (tmp_path / f"{number}.html").write_text(text, encoding="utf-8")
        command = ["lesson", "collect", str(tmp_path / "*.html"), "--out", str(tmp_path / "a.csv")]
        for number, key in enumerate(keys):
            (tmp_path / f"{number}.md").write_text(lesson_file.write(key), encoding="utf-8")
            command += ["--key", str(tmp_path / f"{number}.md")]
        assert cli.main(command) == 0
        rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
        return list(rows), capsys.readouterr().err

    return collect


@pytest.fixture
def rewritten(monkeypatch):
    """Today's `two-sinks`, with another title and one step."""
    old, built_in = library.released()["two-sinks-v1"], library.built_in
    new = replace(old, title="Hedging", steps=old.steps[:1])
    monkeypatch.setattr(library, "built_in", lambda n: new if n == "two-sinks" else built_in(n))
    for name in ("editions", "by_id"):  # Without their caches.
        monkeypatch.setattr(library, name, getattr(library, name).__wrapped__)
    return old, new


@pytest.mark.parametrize(("name", "id_"), IDS.items())
def test_a_released_lesson_keeps_its_id_and_its_pictures(name, id_):
    assert library.check(library.unpack(f"{name}-v1")).id == id_
    assert library.by_id()[id_][0] == name


def test_the_player_is_told_of_both_editions(rewritten):
    old, new = rewritten
    both = [{"name": "two-sinks", "id": new.id}, {"name": "two-sinks-v1", "id": old.id}]
    for described in (describe(new, "two-sinks"), describe(old, "two-sinks-v1")):
        assert (described["builtIn"], described["editions"]) == ("two-sinks", both)


def test_each_edition_is_marked_by_its_own_ticks(rewritten, collect):
    old, new = rewritten
    files = [hand_in(old, "A", rightly), hand_in(old, "B", lambda _: 0), hand_in(new, "C", rightly)]
    rows, said = collect(files)
    marks = [(row["Name"], row["Edition"], score(row)) for row in rows]
    assert marks == [("A", "1", "5 of 5"), ("B", "1", "1 of 5"), ("C", "2", "1 of 1")]
    assert "Edition 2: Marked by the built-in" in said


def test_the_instructors_ticks_come_first_and_a_key_without_any_is_named(collect):
    lesson = library.released()["two-sinks-v1"]
    first, *rest = lesson.steps
    ticks = tuple(replace(choice, right=not i) for i, choice in enumerate(first.choices))
    files = [hand_in(lesson, "A", rightly)]
    (row,), said = collect(files, replace(lesson, steps=(replace(first, choices=ticks), *rest)))
    assert (score(row), said) == ("4 of 5", "")
    (row,), said = collect(files, lesson.without_answers())
    assert score(row) == "5 of 5"
    assert "has no ticks" in said
