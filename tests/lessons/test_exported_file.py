"""In real browsers: an exported lesson plays from disk, from a static host, and in a sandbox."""

import contextlib
import csv
import functools
import http.server
import shutil
import threading

import pytest
from playwright.sync_api import expect

from sinkevo import cli
from sinkevo.lessons import lesson_file, library
from tools import live, other_browsers

LESSON = """# Bets </script> and birds

### All at risk

[Start](/two-sinks?preset=fig2&view=growth&f=0.5)

Will it grow </script><img src=x> at all?

- [ ] Yes
- [x] No

[Risk all](/two-sinks?preset=fig2&view=growth&f=1&point=1,0.5)

Growth multiplies.

### Lose the source

[Start](/sources-and-sinks?preset=mild&view=watch&duration=40)

What becomes of the birds?

[Destroy it](/sources-and-sinks?preset=mild&view=watch&destroy_at=2&duration=80)

### Insure

[Start](/two-sinks?preset=fig2&view=growth&f=1)

Make it grow.

Goal: `G_f` is above 1

[See](/two-sinks?preset=fig2&view=growth&f=0.5)
"""
NEXT = "[data-action=lesson-next]"
# What Plotly was given. It adds its own notes to that, in the same way on both sides.
DRAWN = """() => {
  const { data, layout } = document.querySelector("#current .graph");
  const sent = (key, value) => (key.startsWith("_") ? undefined : value);
  return JSON.parse(JSON.stringify({ data, layout }, sent));
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    source, out = folder / "lesson.md", folder / "week 1" / "lesson.html"
    source.write_text(LESSON, encoding="utf-8")
    out.parent.mkdir()
    assert cli.main(["lesson", "export", str(source), "--out", str(out)]) == 0
    frame = '<iframe src="week 1/lesson.html" sandbox="allow-scripts allow-downloads"'
    (folder / "index.html").write_text(f'{frame} width="1000" height="700"></iframe>')
    return folder


@pytest.fixture(scope="module")
def course(folder):
    """The address of a static host, whose first page holds the lesson in a sandboxed frame."""
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@contextlib.contextmanager
def opened(browser, address, **options):
    """Fails on a script error, and on a request for anything but a page."""
    faults = []
    with browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options) as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Content Security" in said.text and faults.append(said))
        page.on(
            "request",
            lambda sent: (
                sent.is_navigation_request()
                or sent.url.startswith(("data:", "blob:"))
                or faults.append(sent.url)
            ),
        )
        page.goto(address)
        yield page
    assert faults == []


def answer_all(place):
    expect(place.locator("#coach-question")).to_contain_text("grow </script><img src=x> at all")
    expect(place.locator("#sentence")).to_be_hidden()
    place.locator("[data-choice='1']").click()
    place.locator(NEXT).click()
    expect(place.locator("#coach")).to_contain_text("You were right")
    expect(place.locator("#sentence")).to_contain_text("100%")
    expect(place.locator(".ring")).to_be_attached()
    place.locator(NEXT).click()
    place.locator("#coach-answer").fill("They dwindle.")
    place.locator(NEXT).click()
    expect(place.locator(".watch-news")).to_contain_text("destroyed")
    place.locator(NEXT).click()
    expect(place.locator("#challenge")).to_contain_text("not met yet")
    box = place.locator("[data-param=f] input[type=text]")
    expect(box).to_have_value("1")
    box.fill("0.6")
    box.press("Enter")
    expect(place.locator("#challenge")).to_contain_text("You found one")


def hand_in(page, place, name, path):
    for _ in range(2):
        place.locator(NEXT).click()
    place.locator("#student-name").fill(name)
    with page.expect_download(timeout=live.PATIENCE_MS) as started:
        place.locator("[data-action=hand-in]").click()
    started.value.save_as(path)
    assert path.read_text(encoding="utf-8").count("data:image/png") == 3


def test_hand_ins_from_a_sandboxed_frame_and_from_the_site_make_one_table(
    browser, visit, course, tmp_path
):
    with opened(browser, course) as page:
        frame = page.frame_locator("iframe")
        answer_all(frame)
        hand_in(page, frame, "Framed", tmp_path / "a.html")
    page = visit(library.link(lesson_file.parse(LESSON))[1:])
    answer_all(page)
    hand_in(page, page, "Live", tmp_path / "b.html")
    assert cli.main(["lesson", "collect", str(tmp_path), "--out", str(tmp_path / "all.csv")]) == 0
    framed, on_site = csv.DictReader((tmp_path / "all.csv").read_text("utf-8-sig").splitlines())
    differing = {key for key in framed if framed[key] != on_site[key]}
    assert "They dwindle." in framed.values()
    assert {"Name"} <= differing <= {"Name", "Handed in (UTC)", "File", "3. Picture"}
    assert on_site["3. Picture"].endswith(framed["3. Picture"])


def test_from_disk_a_reload_keeps_the_answers_and_the_picture(browser, folder):
    with opened(browser, (folder / "week 1" / "lesson.html").as_uri()) as page:
        answer_all(page)
        box = page.locator("[data-param=f] input[type=text]")
        box.fill("0.407")
        box.press("Enter")
        expect(box).to_have_value("0.4")
        page.wait_for_function("() => history.state.sinkevo.picture?.endsWith('f=0.4')")
        page.reload()
        expect(page.locator("#challenge")).to_contain_text("You found one")
        expect(box).to_have_value("0.4")
        page.keyboard.press("p")
        page.keyboard.press("PageDown")
        expect(page.locator("html.presenting #coach")).to_contain_text("one setting that does it")


@pytest.mark.parametrize(("width", "theme"), [(1366, "light"), (390, "dark")])
def test_an_exported_step_is_the_live_one(browser, visit, site, folder, width, theme):
    """The site is asked for the file's layout. Then both must hand Plotly the same figure."""
    size = {"viewport": {"width": width, "height": 768}, "color_scheme": theme}
    size["reduced_motion"] = "reduce"
    address = (folder / "week 1" / "lesson.html").as_uri()
    with opened(browser, f"{address}#lesson=&step=2", **size) as page:
        live.settle(page)
        figure, sentence = page.evaluate(DRAWN), page.locator("#verdict").text_content()
    layout = figure["layout"]
    look = {"width": layout["width"], "height": layout["height"] if width > 400 else None}

    def resized(route):
        asked = route.request.post_data_json
        route.continue_(post_data=asked | {"look": asked["look"] | look})

    page = visit("glossary", **size)
    page.route("**/_api/picture", resized)
    page.goto(site + library.link(lesson_file.parse(LESSON), 2)[1:])
    live.settle(page)
    assert page.evaluate(DRAWN) == figure
    assert page.locator("#verdict").text_content() == sentence
    assert layout["xaxis"]["range"] == [0, 80]  # The outcome's.


def test_the_lessons_page_saves_the_file(visit, folder, tmp_path):
    page = visit("lessons")
    page.locator("#lesson-file").set_input_files(folder / "lesson.md")
    expect(page.get_by_role("heading", name="and birds")).to_be_visible()
    page.get_by_role("button", name="Save for a course site").first.click()
    with page.expect_download(timeout=live.PATIENCE_MS) as started:
        page.get_by_role("button", name="Save the file").click()
    started.value.save_as(tmp_path / "saved.html")
    assert (tmp_path / "saved.html").read_bytes() == (folder / "week 1/lesson.html").read_bytes()


@pytest.mark.parametrize(
    ("start", "programs"),
    [
        (other_browsers.firefox, ("firefox-esr", "firefox")),
        (other_browsers.webkit, ("WebKitWebDriver",)),
    ],
)
def test_it_plays_in_other_browsers(start, programs, need, course):
    with start(need(next(filter(None, map(shutil.which, programs)), None), programs[0])) as driver:
        driver.open(f"{course}week%201/lesson.html")
        driver.wait_for("!document.querySelector('#loading')")
        driver.click("[data-choice='1']")
        driver.click(NEXT)
        driver.wait_for("document.querySelector('#sentence').textContent.includes('100%')")
        driver.drag("[data-param=f] [type=range]", 0.99, 0.5)
        driver.wait_for("document.querySelector('#sentence').textContent.includes('50%')")
        driver.click(NEXT)
        driver.wait_for("Number(document.querySelector('[data-clock]').dataset.clock) > 1")
