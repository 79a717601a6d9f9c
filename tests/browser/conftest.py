import pytest

from tools import live


class Dashboard:
    """A scenario's page, used as a student would."""

    def __init__(self, page):
        self.page = page

    def control(self, name):
        return self.page.locator(f"[data-param={name}]")

    def box(self, name):
        return self.control(name).get_by_role("textbox")

    def type(self, name, text, state="ready"):
        self.box(name).fill(text)
        self.box(name).press("Enter")
        live.settle(self.page, state)

    def press(self, label, role="button"):
        self.page.get_by_role(role, name=label, exact=True).first.click()
        live.settle(self.page)

    def click_at(self, x, y):
        """Click a data point of the first panel, whose axes must be linear."""
        layout = self.page.evaluate("document.querySelector('#current .graph').layout")
        across, up = (
            axis["domain"][0]
            + (value - axis["range"][0])
            / (axis["range"][1] - axis["range"][0])
            * (axis["domain"][1] - axis["domain"][0])
            for axis, value in ((layout["xaxis"], x), (layout["yaxis"], y))
        )
        box = self.page.locator("#current .canvas").bounding_box()
        self.page.mouse.click(
            box["x"] + across * layout["width"], box["y"] + (1 - up) * layout["height"]
        )
        live.settle(self.page)

    def verdict(self):
        return self.page.locator("#verdict").inner_text()

    def link_has(self, text):
        """Wait until the address bar holds `text`, and return the address."""
        for _ in range(200):
            if text in (address := self.page.evaluate("location.href")):
                return address
            self.page.wait_for_timeout(50)
        pytest.fail(f"{text} is not in {address}")


@pytest.fixture
def dashboard(visit):
    return lambda link, **options: Dashboard(visit(link, **options))
