"""A student builds an invasibility plot, in a real browser."""

from playwright.sync_api import expect

from tools import live


def test_clicks_build_the_plot_and_a_link_keeps_it(dashboard):
    d = dashboard("invasion-plots?view=build")
    graph = d.page.locator("#current .graph")
    d.click_at(8, 13)
    expect(graph).to_contain_text("this mutant dies out")
    d.control("click").get_by_role("combobox").select_option("column")
    live.settle(d.page)
    for resident in (7, 12):
        d.click_at(resident, 9)
    assert "mutants from 8 to 12 mm invade" in d.verdict()
    built = d.verdict()
    d.link_has("columns=7%2C+12")
    d.page.reload()
    live.settle(d.page)
    assert d.verdict() == built
    d.press("Clear")
    expect(graph).to_contain_text("will this mutant spread?")


def test_the_first_question_keeps_the_mutants_fate_until_it_is_answered(dashboard):
    d = dashboard("invasion-plots#lesson=invasion-plots&step=1")
    graph = d.page.locator("#current .graph")
    expect(graph).to_contain_text("The seeds")
    expect(graph).not_to_contain_text("Generation")
    d.page.locator("[data-choice]").first.click()
    d.page.locator("[data-action=lesson-next]").click()
    expect(graph).to_contain_text("Generation", timeout=live.PATIENCE_MS)
