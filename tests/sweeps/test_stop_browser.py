"""Stop stops all computing on the page, until Continue."""

from playwright.sync_api import expect

from tools import live


def test_stop_holds_for_a_pinned_map_and_through_a_resize(visit):
    page = visit("coevolution?preset=fig7a&h=0.047&view=ecology")
    answers = []
    page.on("response", lambda reply: reply.url.endswith("/picture") and answers.append(reply))
    page.locator("[data-action=pin]").click()
    live.open_tab(page, "map")
    stop = page.locator("[data-action=stop]")
    expect(page.locator("#pinned .caption")).to_contain_text("Filling in")
    with page.expect_response(lambda reply: '"stopped":true' in (reply.request.post_data or "")):
        stop.click()
    page.wait_for_timeout(1000)

    answers.clear()
    page.set_viewport_size({"width": 1200, "height": 700})
    for canvas in page.locator("#panel .canvas").all():
        width = str(canvas.evaluate("canvas => canvas.clientWidth"))
        expect(canvas.locator(".main-svg").first).to_have_attribute("width", width)
    page.wait_for_timeout(500)
    assert answers
    assert all(reply.request.post_data_json["stopped"] for reply in answers)
    assert not any(reply.json()["computed"] for reply in answers)
    expect(stop).to_have_text("Continue")

    with page.expect_response(lambda reply: '"stopped":false' in (reply.request.post_data or "")):
        stop.click()
    expect(stop).to_have_text("Stop")
