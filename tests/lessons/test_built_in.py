"""The built-in lessons ask before they tell, and each number in them is what the code computes.

A number in the visible text passes if, at its printed precision, it is one of these:

- the value of the `<!--= expression -->` that follows it;
- a parameter's value at the step's links, or one that the text's checks try with `at`;
- a number in the verdict of its picture.

A question's picture is the start. That of an explanation, a reply or a right choice is the outcome.
Expressions see the summary's keys, the parameters, `math`'s names, `near`, `start.KEY`, and
`at("name=value&...").KEY` for the same picture with those changes.
"""

import ast
import math
import re
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import parse_qs

import pytest

from sinkevo.engine import codec, compute, links
from sinkevo.lessons import lesson_text, library
from sinkevo.lessons.lesson_file import COMMENT
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from sinkevo.web import verdicts

LESSONS = library.names()

RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
NUMBER = re.compile(
    rf"""(?<![\w.^{{])(?P<sign>(?<![\d%])[−-])?
    (?: 10(?P<power>[{RAISED}]+)
      | (?P<digits>\d+(?:,\d{{3}})*(?:\.\d+)?) (?:\s?×\s?10(?P<raised>[{RAISED}]+)|e(?P<e>-?\d+))? )
    (?P<percent>\s?%)?""",
    re.VERBOSE,
)
NOTE = re.compile(r"[$*]*\s?<!--=(.*?)-->")
NAMES_A_THING = re.compile(r"\b(figs?\.|figure|eqs?\.|step|patch|species|habitat)\s$", re.I)
ROUGHLY = re.compile(r"\b(about|roughly|around|some|nearly|almost)\s$", re.I)


def read(number):
    """The value of a match of NUMBER, and half a unit of its last digit."""
    exponent = number["power"] or number["raised"] or number["e"] or "0"
    scale = 10.0 ** int(exponent.translate(str.maketrans(RAISED, "-0123456789")))
    scale /= 100 if number["percent"] else 1
    if number["power"]:
        return scale, None
    digits = number["digits"].replace(",", "")
    places = len(digits.partition(".")[2])
    if not places and ROUGHLY.search(number.string[: number.start()]):
        places = len(digits.rstrip("0")) - len(digits)
    return float(digits) * scale * (-1 if number["sign"] else 1), 0.5 * 10.0**-places * scale


def agrees(number, value):
    printed, slack = read(number)
    if slack is None:  # A bare power of ten: the value may be the exponent, for sizes out of range.
        exponent = int(number["power"].translate(str.maketrans(RAISED, "-0123456789")))
        return round(value) == exponent or (value > 0 and round(math.log10(value)) == exponent)
    return abs(value - printed) <= slack * (1 + 1e-9)


class Picture:
    """What a link shows."""

    def __init__(self, link):
        setting, self.notices = links.read(catalog.find(link.slug), link.query)
        self.link, self.setting, self.data = link, setting, compute.complete(setting)
        self.names = codec.plain(setting.values) | codec.plain(self.data.summary)
        self.said = verdict = setting.view.verdict(setting.used, self.data)
        self.verdict = " | ".join([verdict.sentence, *(" ".join(n[:2]) for n in verdict.numbers)])
        given = " ".join(str(value) for value in codec.plain(setting.used).values())
        self.given = [read(number)[0] for number in NUMBER.finditer(given)]

    def value(self, expression, start):
        def near(value, expected, rel=0.02):
            return math.isclose(value, expected, rel_tol=rel)

        def at(changes):
            link = replace(self.link, query=f"{self.link.query}&{changes}")
            return SimpleNamespace(**Picture(link).names)

        more = {"near": near, "start": SimpleNamespace(**start.names), "at": at}
        return eval(f"({expression})", vars(math) | more | self.names)

    def meets(self, goals):
        """By the results that the page is sent."""
        results = verdicts.describe(self.said, self.data)["results"]
        return all(goal.met(results) for goal in goals)

    def faults(self):
        yield from self.notices
        for point in parse_qs(self.link.query).get("point", []):
            figure = self.setting.view.draw(self.setting.used, self.data).figure(Look())
            names = [panel["name"] for panel in figure["layout"]["meta"]["panels"]]
            if point.rpartition(":")[0] not in ("", *names):
                yield f"point={point} must name one of the panels {names}."


def text_faults(text, picture, start, others=()):
    """`picture` is the one that the text speaks of; `others` may lend their parameters."""
    for check in re.findall(r"<!-- check:(.*?)-->", text):
        if not picture.value(check, start):
            yield f"the check{check}fails. The verdict there: {picture.verdict}"
    blank = re.compile(rf"{COMMENT.pattern}|\]\(/[^)]*\)")
    visible = blank.sub(lambda hidden: " " * len(hidden[0]), text)
    tested = 0
    for number in NUMBER.finditer(visible):
        if note := NOTE.match(text, number.end()):
            tested += 1
            if isinstance(ast.parse(note[1].strip().lstrip("-"), mode="eval").body, ast.Constant):
                yield f"{number[0]} is tested against a copy of itself; use the summary's keys."
            elif not agrees(number, value := picture.value(note[1], start)):
                yield f"the text says {number[0]}, but{note[1]}is {value:.6g}. Print that, rounded."
        elif number[0] not in ("0", "1") and not NAMES_A_THING.search(visible[: number.start()]):
            shown = [read(one)[0] for one in NUMBER.finditer(picture.verdict)]
            given = [value for one in (picture, *others) for value in one.given]
            given += map(float, re.findall(r'at\("\w+=(-?[\d.]+)"', text))
            if not any(agrees(number, value) for value in shown + given):
                yield (
                    f"{number[0]} is untested. Follow it with <!--= expression -->, over the keys "
                    f"{', '.join(picture.data.summary)}. The verdict there: {picture.verdict}"
                )
    if tested != text.count("<!--="):
        yield "a <!--= … --> must come straight after its number (or its % sign)."


def out_of_reach(start, solution):
    """A challenge is solved with the sliders that are in sight."""
    for parameter in start.scenario.parameters:
        name, value = parameter.name, solution.used.get(parameter.name)
        if value != start.used.get(name) and not (
            name in start.view.key and parameter.slider[0] <= value <= parameter.slider[1]
        ):
            yield f"its solution needs {name}={value}, which no slider in sight gives."


def step_faults(step):
    start = Picture(step.start)
    outcome = Picture(step.outcome) if step.outcome else start
    yield from {*start.faults(), *outcome.faults()}
    for text in (step.question, step.hint):
        yield from text_faults(text, start, start, [outcome])
    if step.goals and start.meets(step.goals):
        yield "the goal is met at the start."
    if step.goals and not (
        outcome.meets(step.goals) and outcome.setting.view is start.setting.view
    ):
        yield "give a challenge an outcome link, to the same view, that meets its goal."
    if step.goals:
        yield from out_of_reach(start.setting, outcome.setting)
    told = [step.explanation, *(choice.reply for choice in step.choices)]
    for text in told + [choice.text for choice in step.choices if choice.right]:
        yield from text_faults(text, outcome, start, [start])


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_numbers_in_the_text_are_computed(name):
    faults = [
        f"Step {number} ({step.title}): {fault}"
        for number, step in enumerate(library.built_in(name, comments=True).steps, start=1)
        for fault in step_faults(step)
    ]
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize("name", LESSONS)
def test_lesson_asks_before_it_tells(name):
    steps = library.built_in(name, comments=True).steps
    most = 8 if name == "invasion-plots" else 6  # It builds a plot, then tours four outcomes.
    assert 3 <= len(steps) <= most or name in library.TOURS, f"Write three to {most} steps."
    played = library.check(library.built_in(name)).steps
    assert [s.outcome for s in played] == [s.outcome for s in steps], "Give links their own lines."
    assert steps[0].choices, "Open with a choice: lines of `- [x] right` and `- [ ] wrong`."
    for step in steps:
        assert step.start.label == "Start", f"{step.title}: begin with [Start](/page?...)."
        assert step.hint or not step.goals, f"{step.title}: give a challenge a `Hint: ` line."
        assert lesson_text.plain(COMMENT.sub("", step.explanation)), f"{step.title}: explain it."
        if any(choice.right for choice in step.choices):
            unmet = [choice.text for choice in step.choices if not (choice.right or choice.reply)]
            assert not unmet, f"{step.title}: give each wrong choice a `  > reply` under it."


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("It grows by 45%<!--= G_f - 1 -->.", True),
        ("It grows by 46%<!--= G_f - 1 -->.", False),
        ("It grows by 45.9%<!--= G_f - 1 -->.", False),
        ("It grows by 45%<!--= 0.45 -->.", False),
        ("It grows by 77%.", False),
        ("With 62% at risk, as in Fig. 2.", True),
        ("It grows.<!-- check: G_f < 1 -->", False),
    ],
)
def test_a_wrong_or_untested_number_is_caught(text, passes):
    picture = Picture(SimpleNamespace(slug="two-sinks", query="preset=fig2&f=0.62"))
    assert (list(text_faults(text, picture, picture)) == []) == passes
