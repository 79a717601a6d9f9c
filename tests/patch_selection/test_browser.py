"""Choosing a patch, and the Simulation tab's own opening value."""

from playwright.sync_api import expect

from tools import live


def test_a_patch_is_stepped_to_and_simulation_borrows_its_damping(visit):
    page = visit("gradient?view=invade&mutant_place=1")
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("in patch 40,")
    page.get_by_role("button", name="Next patch").click()
    expect(verdict).to_contain_text("in patch 1,")

    alpha = page.locator("[data-param=alpha] input[type=text]")
    live.open_tab(page, "simulate")
    expect(verdict).to_contain_text("every average is within")
    expect(alpha).to_have_value("0.002")
    live.open_tab(page, "coess")
    expect(alpha).to_have_value("1e-5")

    # A value that the user has chosen is left alone, coming and going.
    live.open_tab(page, "simulate")
    expect(alpha).to_have_value("0.002")
    alpha.fill("0.003")
    alpha.press("Enter")
    live.settle(page)
    for tab in ("coess", "simulate"):
        live.open_tab(page, tab)
        live.settle(page)
        expect(alpha).to_have_value("0.003")


def test_the_damping_leaves_with_its_tab_after_a_reload_too(visit):
    page = visit("gradient?preset=prey-risk")
    live.open_tab(page, "simulate")
    page.wait_for_url("**alpha=0.002*")
    page.reload()
    live.settle(page)
    live.open_tab(page, "coess")
    page.wait_for_url(lambda url: "view=coess" in url)
    assert "alpha" not in page.url
