"""Lesson files and links: what they mean, how they may be saved, and how they are refused."""

import base64
import random
import zlib
from pathlib import Path

import pytest

from sinkevo import InputError, cli
from sinkevo.lessons import lesson_file, lesson_text, library
from sinkevo.lessons.lesson import Choice, Lesson, Link, Step

V1 = Path(__file__).parent / "v1"  # As first released. Never edit these files.
TEXT = (V1 / "lesson.md").read_text(encoding="utf-8")
LESSON = lesson_file.parse(TEXT)
STEP = "### One\n\n[Start](/two-sinks)\n\nWhy?\n\n"


def packed_in(link):
    return link.strip().partition("#lesson=")[2].partition("&")[0]


def test_a_file_of_format_1():
    first, second, third = LESSON.steps
    assert (LESSON.title, LESSON.introduction[:14]) == (
        "Insurance against bad years",
        "Predict first.",
    )
    assert first == Step(
        "Make the source fickle",
        Link("Start", "source-sink", "preset=fig1a&view=coess&v_prey=0.1"),
        "Both species stay in the source. Who moves first if its good and bad years grow *wilder*?",
        (
            Choice("The prey", right=True),
            Choice("The predators", reply="They feel none of the noise."),
            Choice("Nobody"),
        ),
        Link("Raise the variance", "source-sink", "preset=fig1a&view=coess&v_prey=0.5"),
        "Over a third of the prey do.",
    )
    assert (second.choices, second.outcome, second.explanation[:10]) == ((), None, "The steady")
    assert third.choices == (Choice("Lucky"), Choice("Steady"))
    assert lesson_file.write(LESSON) == TEXT


def test_a_link_of_format_1():
    assert library.unpack(packed_in((V1 / "link.txt").read_text())) == LESSON


CURLY = TEXT.replace("It's", "It’s").replace('"wrong"', "“wrong”")
SAVED = {
    "a mark": TEXT.encode("utf-8-sig"),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "UTF-16": CURLY.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": TEXT.encode("utf-16-be"),
    "curly quotes": CURLY.encode(),
    "Word": CURLY.replace("- [", "•\t[").replace("--", "—").encode("cp1252"),
    "stars": TEXT.replace("- [", "* [").replace("[x]", "[X]").replace("[ ]", "[]").encode(),
    "no blank lines": TEXT.replace("\n\n", "\n").encode(),
    "double spacing": TEXT.replace("\n", "\n\n").encode(),
    "wrapped": TEXT.replace("Who moves", "Who\nmoves").replace(" none", "\n  none").encode(),
    "odd spaces": TEXT.replace("\n", " \t\n").replace("# ", "#\xa0").encode(),
    "links from Share": TEXT.replace("](/", "](http://127.0.0.1:8050/").encode(),
    "no version, no rule": TEXT.replace("---\n", "").partition("<!--")[0].encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_file_opens_the_same_however_it_was_saved(data):
    assert lesson_file.from_bytes(data)[0] == LESSON


FAULTS = {
    "it must begin with a link": "Why?",
    "it has no question": "[Start](/two-sinks)",
    "it has one choice": "[Start](/two-sinks)\nWhy?\n- [x] So",
    "choice 2 has no text": "[Start](/two-sinks)\nWhy?\n- [x] So\n- [ ]",
    "the choice “So” is given twice": "[Start](/two-sinks)\nWhy?\n- [x] So\n- [ ] So",
    "choices must stand together": "[Start](/two-sinks)\nWhy?\n[Go](/two-sinks)\n- [x] A\n- [ ] B",
    "more than two links": "[Start](/two-sinks)\nWhy?\n[A](/two-sinks)\n[B](/two-sinks)",
    "must end with “)”": "[Start](/two-sinks?f=\n0.5)\nWhy?",
    "not to one of sinkevo's pages": "[Start](https://example.org/two-sinks)\nWhy?",
    "“//example.org” is not": "[Start](//example.org)\nWhy?",
    "“javascript:alert(1)” is not": "[Start](/two-sinks)\nWhy?\n[Go](javascript:alert(1))",
    "Did you mean two-sinks?": "[Start](/two-sink)\nWhy?",
    "Unknown view “grow”": "[Start](/two-sinks?view=grow)\nWhy?",
    "its outcome link cannot be used": "[Start](/two-sinks)\nWhy?\n[Go](/two-sinks?f=7)",
    "point=here": "[Start](/two-sinks?point=here)\nWhy?",
}


@pytest.mark.parametrize(("fault", "body"), FAULTS.items(), ids=range(len(FAULTS)))
def test_a_fault_names_its_step(fault, body, tmp_path, capsys):
    (file := tmp_path / "lesson.md").write_text(f"# T\n\n{STEP}### Two\n\n{body}\n", "utf-8")
    assert cli.main(["lesson", "check", str(file)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("sinkevo: Step 2 (“Two”): ")
    assert fault in line


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "no steps"),
        (STEP.encode() * 51, "may have 50 steps; this one has 51"),
        (STEP.encode() + b"a" * 200_000, "may take 200 kB"),
        (b"PK\x03\x04word/document.xml", "Save As"),
        (f"{STEP}é é ".encode() + b"\xff", "Line 7 .* plain text in UTF-8"),
        (TEXT.replace("lesson 1", "lesson 3").encode(), "format 3"),
    ],
    ids=range(6),
)
def test_a_whole_file_is_refused(data, reason):
    with pytest.raises(InputError, match=reason):
        lesson_file.from_bytes(data)


def test_accents_are_the_same_whether_composed_or_not():
    assert lesson_file.parse(f"{STEP}Zoe\u0308") == lesson_file.parse(f"{STEP}Zoë")


def test_a_link_cut_anywhere_says_so():
    packed = library.pack(LESSON)
    for length in range(len(packed)):
        with pytest.raises(InputError, match="cut short"):
            library.unpack(packed[:length])
    assert library.unpack(f"{packed[:70]} {packed[70:]}).") == LESSON
    assert library.unpack("class.”") == library.built_in("class")


def test_a_link_cannot_unpack_to_more_than_a_file_may_hold():
    with pytest.raises(InputError, match="200 kB"):
        library.unpack("1." + base64.urlsafe_b64encode(zlib.compress(b"a" * 10**7)).decode())


def test_homework_leaves_the_answers_out_and_the_server_sees_only_the_page(capsys):
    assert cli.main(["lesson", "link", str(V1 / "lesson.md"), "--homework", "--step", "2"]) == 0
    link = capsys.readouterr().out
    assert link.startswith("/two-sinks#lesson=1.")
    text = zlib.decompress(base64.urlsafe_b64decode(packed_in(link)[2:] + "==")).decode()
    assert not any(answer in text for answer in ("[x]", "noise", "third", "carries"))
    assert lesson_file.parse(text).id == LESSON.id


def test_whatever_is_typed_into_a_step_stays_in_its_place():
    pieces = ["### ", "# ", "- [x] ", "> ", "---", "[a](/two-sinks)", "<!--", "-->", "\\", "\n"]
    pieces += ["\n\n", "* ", "why?", " ", "[ ]", "—", "<!-- sinkevo lesson 9 -->", "[", "](/"]
    rng = random.Random(1)

    def typed(mark):
        return "".join([*rng.choices(pieces, k=4), mark, *rng.choices(pieces, k=4)])

    start = Link("Start", "two-sinks", "")
    for _ in range(500):
        choices = tuple(
            Choice(typed(f"C{i}"), i == 1, typed("R")) for i in rng.choice([(), (0, 1)])
        )
        outcome = rng.choice([None, Link(typed("L"), "two-sinks", "f=1")])
        step = Step(typed("T"), start, typed("Q"), choices, outcome, typed("E"))
        text = lesson_file.write(Lesson(typed("N"), (step, step), typed("I")))
        lesson = lesson_file.parse(text)
        first, second = lesson.steps
        assert first == second
        assert "Q" in first.question, text
        assert "E" in first.explanation, text
        assert [c.right for c in first.choices] == [c.right for c in choices], text
        assert bool(first.outcome) == bool(outcome), text
        assert lesson_file.parse(lesson_file.write(lesson)) == lesson, text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("*a* **b _c_** `*d*`", "<em>a <strong>b <strong em>c <code>*d*"),
        (r"$d_2 \le \mu^{-1}$", "<var>d<sub>2 ≤ <var>μ<sup>−<sup>1"),
        (r"$\frac{1-f}{2}$", "(1−<var>f)/2"),
        ("[Go](/two-sinks?f=1)", "</two-sinks?f=1>Go"),
        ("v_prey and v_pred, 2*3*4, f* and g*, $5 or $6", None),
        ("<b>a</b> ![a](/two-sinks) [a](//example.org) [a](javascript:b)", None),
    ],
)
def test_markup(text, shown):
    tagged = [(" ".join(run.styles) + run.link, run.text) for run in lesson_text.runs(text)]
    assert "".join(f"<{tag}>" * bool(tag) + words for tag, words in tagged) == (shown or text)


@pytest.mark.parametrize(
    ("text", "flat"),
    [
        (r"$10^2$ or $6 \times 10^{-3}$", "10² or 6 × 10⁻³"),
        ("$2^{10} d_2 v_{prey}$", "2¹⁰ d₂ v_(prey)"),
        ("$e^{r_1 t} N^* x^y$", "e^(r₁ t) N* x^y"),
    ],
)
def test_powers_stay_powers_in_plain_text(text, flat):
    assert lesson_text.plain(text) == flat


def test_breaks_lists_and_a_number_sign_stay_and_breaks_leave_the_id_alone():
    head = "### One\n[Start](/two-sinks)\n"
    lesson = lesson_file.parse(f"{head}Do:  \nthis, as in Fig.\n3. Then\n1. Look\n2. Why?")
    assert lesson.steps[0].question == "Do:\nthis, as in Fig. 3. Then\n1. Look\n2. Why?"
    assert lesson_file.parse(lesson_file.write(lesson)) == lesson
    assert lesson.id == lesson_file.parse(f"{head}Do: this, as in Fig. 3. Then 1. Look 2. Why?").id
    counted = lesson_file.parse(f"{head}What is the\n# of prey?\n\n# Part two\n\n{head}Why?")
    assert (counted.steps[0].question, counted.steps[0].explanation) == (
        "What is the # of prey?",
        "",
    )


def test_a_link_to_a_long_picture_is_read_and_one_to_a_lesson_is_refused():
    assert lesson_file.read_link("", "/census#picture=table%3Da").query == "table=a"
    with pytest.raises(InputError, match="to a lesson, not a picture"):
        lesson_file.read_link("", "/two-sinks?embed=1#lesson=class&step=2")
