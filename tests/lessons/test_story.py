"""The built-in lessons make one story, and their choices do not give themselves away."""

import re
from statistics import mean

import pytest
from playwright.sync_api import expect

from sinkevo.declaration import prose
from sinkevo.engine import links
from sinkevo.lessons import lesson_text, library, path
from sinkevo.scenarios import catalog
from sinkevo.web import why_sinks

LESSONS = {name: library.built_in(name) for name in library.names()}
STEPS = {step.question: step for one in LESSONS.values() for step in one.steps if step.choices}
REASON = r":|, (as|since|because|for|so|by)\b"


def place(index):
    return lambda texts: [texts[index]]


def by_length(rank):
    return lambda texts: [one for one in texts if len(one) == sorted(map(len, texts))[rank]]


def saying(pattern, *, wanted=True):
    return lambda texts: [one for one in texts if bool(re.search(pattern, one, re.I)) == wanted]


ABSOLUTE = r"\b(all|always|never|none|only|just|every|any|nobody|nothing)\b"
NO_CHANGE = r"\b(same|stays?|holds?|as before|level|as (often|many))\b"
BLIND_RULES = {  # Each keeps some of the choices, and the student picks among those by lot.
    "the first": place(0),
    "the second": place(1),
    "the last": place(-1),
    "the shortest": by_length(0),
    "the middle length": by_length(1),
    "the longest": by_length(-1),
    "one with a reason": saying(REASON),
    "one without a reason": saying(REASON, wanted=False),
    "never Yes": saying(r"^yes\b", wanted=False),
    "never an absolute": saying(ABSOLUTE, wanted=False),
    "never no change": saying(NO_CHANGE, wanted=False),
}


def texts_of(step):
    return [lesson_text.plain(choice.text) for choice in step.choices]


def score(rule):
    def chance(step):
        texts = texts_of(step)
        right = [text for text, choice in zip(texts, step.choices, strict=True) if choice.right]
        return mean(text in right for text in rule(texts) or texts)

    return mean(map(chance, STEPS.values()))


@pytest.mark.parametrize("rule", BLIND_RULES)
def test_no_blind_rule_is_ten_points_from_chance(rule):
    assert score(BLIND_RULES[rule]) == pytest.approx(score(list), abs=0.1)


def test_the_choices_of_a_question_are_alike_in_form():
    for texts in map(texts_of, STEPS.values()):
        assert len(texts) >= 3
        assert len(saying(REASON)(texts)) in (0, len(texts)), texts
        assert max(map(len, texts)) <= 2 * min(map(len, texts)), texts


@pytest.mark.parametrize("page", catalog.scenarios(), ids=lambda page: page.slug)
def test_a_page_does_not_open_on_the_outcome_of_its_first_question(page):
    opening = links.read(page, page.opening)[0]
    outcome = links.read(page, LESSONS[page.slug].steps[0].outcome.query)[0]
    assert (opening.view.name, opening.used) != (outcome.view.name, outcome.used)
    assert len(prose.introduction(page).split()) <= 50


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_ends_with_what_is_known_and_leads_on(name):
    known, _, onward = LESSONS[name].closing.rpartition("\n\n")
    assert known
    link = re.fullmatch(r"\[.+\]\((.+?)(#open)?\)", onward)[1]
    assert link in [stop.lesson for stop in path.main() + path.side_trips()]
    if name in path.MINUTES and name != path.END:
        assert link == path.neighbours(name)[1].lesson


@pytest.mark.parametrize("name", path.MINUTES)
def test_a_lesson_of_the_main_path_is_short_and_ends_with_a_challenge(name):
    assert len(LESSONS[name].steps) <= 4
    assert LESSONS[name].steps[-1].goals


@pytest.mark.parametrize("paper", catalog.papers(), ids=lambda paper: paper.label)
def test_each_paper_has_a_real_case_and_a_stop_on_the_path(paper):
    assert "**How firm?**" in prose.read(paper.prose)["A real case"]
    assert sum(page.slug in path.MINUTES for page in paper.scenarios) == 1


@pytest.mark.parametrize("experiment", why_sinks.EXPERIMENTS, ids=lambda one: one.slug)
def test_each_small_picture_shows_a_population_that_needs_its_way_out(experiment):
    (times, left_open), (_, closed) = map(experiment.run, (experiment.query, experiment.closing))
    before = (times <= experiment.time).sum()
    assert (left_open[:before] == closed[:before]).all()
    assert left_open[-1] > 0 == closed[-1]


def test_the_links_of_why_sinks_open():
    for slug, query in re.findall(r"\]\(/([\w-]+)\??([^)]*)\)", why_sinks.PROSE.read_text("utf-8")):
        assert links.read(catalog.find(slug), query)[1] == []


def test_the_home_page_remembers_a_lesson_that_is_done(visit):
    page = visit("")
    expect(page.locator(".done:visible")).to_have_count(0)
    page.get_by_role("link", name="Start the path").click()
    onward = page.locator("[data-action=lesson-next]")
    for step in LESSONS["sources-and-sinks"].steps:
        expect(page.locator("#coach-title")).to_contain_text(step.title)
        if step.choices:
            page.locator("[data-choice]").first.click()
        else:
            box = page.locator("[data-param=lambda_2]").get_by_role("textbox")
            box.fill("0.97")
            box.press("Enter")
            expect(page.locator("#coach .right")).to_be_visible()
        onward.click()
        onward.click()
    expect(onward).to_have_text("Next: Two sinks")
    expect(page.locator(".neighbours .next")).to_contain_text("Two sinks")
    page.locator(".logo").click()
    expect(page.locator("a:has(.done:visible)")).to_have_attribute(
        "data-lesson", "sources-and-sinks"
    )
    expect(page.locator("#onward")).to_have_text("Go on: Two sinks")
