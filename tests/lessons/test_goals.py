"""Challenges: the results that a picture sends, and the goals that are set on them."""

import json
from pathlib import Path

import pytest

from sinkevo import InputError, run
from sinkevo.declaration.scenario import looked_up
from sinkevo.lessons import lesson_file, library
from sinkevo.lessons.goal import Goal
from sinkevo.web.app import create_app

SHARED = json.loads(Path(__file__).with_name("goals.json").read_text())  # With the scripts' tests.
TEXT = (Path(__file__).parent / "v2" / "lesson.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("key", "value"),
    [("a", 1), ("f[1]", [3]), ("f[1][0]", 3), ("f[2]", None), ("a[0]", None), ("b", None)],
)
def test_a_key_is_looked_up(key, value):
    assert looked_up({"a": 1, "f": [2, [3]]}, key) == value


def test_a_picture_comes_with_its_results():
    asked = {"scenario": "two-sinks", "preset": "fig2", "view": "growth", "values": {"f": 0.5}}
    client = create_app().server.test_client()
    reply = client.post("/_api/picture", json=asked | {"look": {"width": 600, "height": 400}})
    assert reply.json["verdict"]["results"] == run("two-sinks", "growth", "fig2", f=0.5).summary


@pytest.mark.parametrize(("key", "relation", "value", "target", "met"), SHARED["cases"])
def test_a_goal(key, relation, value, target, met):
    goal = Goal(key, relation, value)
    assert (goal.target, goal.met(SHARED["results"])) == (target, met)


def test_a_file_of_format_2():
    lesson = library.check(lesson_file.parse(TEXT))
    assert lesson.steps[1].goals == (Goal("G_f", "is above", "1"), Goal("both_sinks", "is", "yes"))
    assert lesson.steps[1].hint == "Put some offspring in each habitat."
    assert lesson.closing.startswith("Two sinks can")
    assert lesson_file.write(lesson) == TEXT
    assert lesson_file.parse(TEXT.replace("some offspring", "some\noffspring")) == lesson
    homework = lesson_file.write(lesson.without_answers())
    assert not any(told in homework for told in ("f=0.62", "Two sinks can", "carries"))
    assert lesson_file.parse(homework).id == lesson.id


def test_words_of_format_1_that_look_like_a_goal_stay_words():
    text = "### What you now know\n[Start](/two-sinks)\nGoal: G_f is above 1\n\nHint: how?"
    (step,) = lesson_file.parse(text).steps
    assert step.question == "Goal: G_f is above 1\n\nHint: how?"


@pytest.mark.parametrize(
    ("goal", "fault"),
    [
        ("`G_ff` is above 1", "Did you mean G_f"),
        ("`G_f` is above one", "needs a number"),
        ("`G_f` > 1", "is, is not, is above or is below"),
        ("`print(1)` is 1", "must name a result"),
    ],
)
def test_a_faulty_goal_names_its_step(goal, fault):
    with pytest.raises(InputError, match=f"Step 2 .*{fault}"):
        library.check(lesson_file.parse(TEXT.replace("`G_f` is above 1", goal)))
