"""A lesson saved for a course site: what is planned, what the file holds, and the commands."""

import base64
import gzip
import html
import itertools
import re

import pytest

from sinkevo import cli
from sinkevo.lessons import lesson_file, library
from sinkevo.lessons.plan import plan
from sinkevo.web.app import create_app
from sinkevo.web.export import course, routes, scripts
from sinkevo.web.export.lesson_page import Export

LESSON = """# Bad </script><script>alert(1)</script> years

### All at risk

[Start](/two-sinks?preset=fig2&view=growth&f=0.33)

Will it grow? See [another page](/gradient).

- [ ] Yes
  > Averages mislead.
- [x] No

[Risk all](/two-sinks?preset=fig2&view=growth&f=1&point=1,0.5)

Growth multiplies, alas.

### What you now know

Spread your bets.

[Next: Prey refuge](/prey-refuge#lesson=prey-refuge)
"""


def one_step(start, question, more=""):
    return lesson_file.parse(f"# T\n\n### S\n\n[Start]({start})\n\n{question}\n\n{more}")


def exported(tmp_path, *flags, text=LESSON):
    (tmp_path / "lesson.md").write_text(text, encoding="utf-8")
    out = tmp_path / "lesson.html"
    assert (
        cli.main(["lesson", "export", str(tmp_path / "lesson.md"), "--out", str(out), *flags]) == 0
    )
    return out.read_text(encoding="utf-8")


def everything_in(file):
    blocks = re.findall(r'id="packed-(?!plotly)\w+">([^<]*)<', file)
    unpacked = (gzip.decompress(base64.b64decode(one)).decode(errors="replace") for one in blocks)
    return html.unescape(file) + "".join(unpacked)


def test_the_slider_is_the_one_that_the_outcome_moves_and_stops_at_both_pictures():
    made = plan(lesson_file.parse(LESSON))
    start, outcome = made.steps[0].values()
    (slider,) = start["sliders"]
    assert slider["name"] == "f"
    assert 18 <= len(slider["texts"]) == len(made.shots) <= 24
    assert [slider["texts"][reel["at"][0]] for reel in (start, outcome)] == ["0.33", "1"]
    assert made.notes == []


def test_a_task_gets_the_slider_that_it_names():
    made = plan(one_step("/two-sinks?view=growth", "Raise the chance of a catastrophe. Why?"))
    assert [slider["name"] for slider in made.steps[0]["start"]["sliders"]] == ["p"]
    assert made.notes == []


@pytest.mark.parametrize(
    ("question", "more", "advice"),
    [
        ("Play about. What do you find?", "", "name it in the question"),
        ("Click on the curve. What do you find?", "", "“Click”"),
        ("Make it grow.", "Goal: `G_f` is above 1", "Give it a solution"),
    ],
)
def test_a_step_that_needs_the_site_is_named_with_what_to_change(question, more, advice):
    (note,) = plan(one_step("/two-sinks?view=growth", question, more)).notes
    assert note.startswith("Step 1 (“S”)")
    assert advice in note


@pytest.mark.slow
@pytest.mark.parametrize("name", library.names())
def test_a_built_in_challenge_can_be_solved_even_as_homework(name):
    lesson = library.built_in(name)
    full, bare = plan(lesson), plan(lesson, homework=True)
    assert len(full.shots) <= routes.MOST_PICTURES
    for step, whole, set_ in zip(lesson.steps, full.steps, bare.steps, strict=True):
        if step.goals:
            assert whole["start"]["sliders"] == whole["outcome"]["sliders"]
            assert whole["start"]["sliders"] == set_["start"]["sliders"]
            assert set_["outcome"] is None


@pytest.mark.slow
def test_a_solution_that_misses_its_goal_is_named(tmp_path, capsys):
    more = "Goal: `G_f` is above 9\n\n[See](/two-sinks?view=growth&f=0.5)"
    lesson = one_step("/two-sinks?view=growth&f=1", "Make it grow.", more)
    exported(tmp_path, text=lesson_file.write(lesson))
    assert "Step 1 (“S”): its solution misses its goal" in capsys.readouterr().err


@pytest.mark.slow
def test_homework_holds_no_answer_and_text_stays_text(tmp_path):
    full, bare = (exported(tmp_path, *flags) for flags in ((), ("--homework",)))
    for answer in ("Averages mislead", "multiplies, alas", "Spread your bets", '"right": true'):
        assert answer in everything_in(full)
        assert answer not in everything_in(bare)
    assert "<script>alert" not in full
    assert "/gradient" not in full
    assert "Next: Prey refuge" not in full
    for notice in ("plotly.js v", "Permission is hereby granted", "SIL OPEN FONT LICENSE"):
        assert notice in full


def test_a_course_follows_the_path_and_its_lessons_lead_to_each_other():
    listed = re.findall(r'data-lesson=[^>]* href="([\w-]+)\.html"', course.index())
    assert sorted(listed) == sorted(library.names())
    for name, following in itertools.pairwise(listed[: listed.index("why-sinks") + 1]):
        page, _ = Export(plan(library.built_in(name)), name, listed).part(0, None)
        assert f"/{following}.html" in page


@pytest.mark.slow
def test_the_site_gives_the_same_file_in_parts_and_states_its_limit(tmp_path, monkeypatch):
    client = create_app().server.test_client()

    def ask(part, name=library.pack(lesson_file.parse(LESSON))):  # noqa: B008
        return client.post("/_api/lesson/export", json={"name": name, "part": part})

    whole = exported(tmp_path)  # So every picture is cached, and takes one turn.
    texts = [ask(part).json["text"] for part in range(ask(0).json["parts"])]
    assert "".join(texts) == whole
    assert [ask(odd).status_code for odd in (-1, len(texts), "1", None)] == [400] * 4
    monkeypatch.setattr(routes, "MOST_PICTURES", 30)
    assert "up to 30 pictures" in ask(0, "class").json["error"]


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        (["clas", "--out", "a.html"], "neither a file nor a built-in"),
        (["class", "--out", "a.pdf"], "must end in .html"),
        (["class", "--out", "no/such/a.html"], "a folder that exists"),
        (["class", "--all", "--out", "a"], "not allowed with"),
        (["--out", "a.html"], "is required"),
    ],
)
def test_the_command_refuses_before_it_computes(words, refusal, capsys):
    assert cli.main(["lesson", "export", *words]) == 2
    assert refusal in capsys.readouterr().err


def test_a_module_that_cannot_be_joined_is_refused(tmp_path):
    (tmp_path / "a.js").write_text('import { b } from "./b.js";\nb("</script>");\n')
    (tmp_path / "b.js").write_text("export const b = 1;\n")
    assert "</script" not in scripts.joined(tmp_path, "a.js")
    (tmp_path / "b.js").write_text("export default 1;\n")
    with pytest.raises(ValueError, match="export default"):
        scripts.joined(tmp_path, "a.js")
