"""The panel grid and the theme."""

import base64
import itertools
import json
import re

import numpy as np
import pytest

from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.encoding import for_browser, for_python
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import Axis, literal, steady
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import PALETTE, PREY, Look
from tools import live


def three_panels():
    picture = Picture("big top / big bottom", widths=(3, 2))
    for name in ("big", "top", "bottom"):
        picture.panel(name, Axis("x", (0, 1)), Axis("y", (0, 1))).line((0, 1), (0, 1), PREY)
    return picture


@pytest.mark.parametrize("look", [Look(), Look(width=366, height=None), Look(large=True)])
def test_panels_do_not_overlap(look):
    layout = three_panels().figure(look)["layout"]
    boxes = [[layout[f"{a}axis{n}"]["domain"] for a in "xy"] for n in ("", "2", "3")]
    assert all(0 <= low < high <= 1 for box in boxes for low, high in box)
    for one, other in itertools.combinations(boxes, 2):
        assert any(a[1] < b[0] or b[1] < a[0] for a, b in zip(one, other, strict=True))


@pytest.mark.parametrize(
    ("look", "shown"),
    [
        (Look(), "big top bottom"),
        (Look(detail=False), "big"),
        (Look(detail=False, panel="bottom"), "bottom"),
        (Look(detail=False, panel="of another view"), "big"),
    ],
)
def test_a_look_chooses_the_panels(look, shown):
    meta = three_panels().figure(look)["layout"]["meta"]
    assert [panel["name"] for panel in meta["panels"]] == shown.split()
    assert meta["detail"]


@pytest.mark.parametrize("look", [Look(), Look(detail=False), Look(detail=False, panel="top")])
def test_what_only_detail_shows_is_drawn_only_then_and_makes_the_same_figure(look):
    picture, drawn = Picture("big top / big bottom", widths=(3, 2)), []

    def draw(name):
        picture.panel(name, Axis("x", (0, 1)), Axis("y", (0, 1))).line((0, 1), (0, 1), PREY)
        drawn.append(name)

    draw("big")
    for name in ("top", "bottom"):
        picture.in_detail(draw, name)
    for _ in range(2):
        assert for_python(picture.figure(look)) == for_python(three_panels().figure(look))
    assert drawn == (["big"] if look == Look(detail=False) else ["big", "top", "bottom"])


def test_a_panel_shown_alone_fills_the_picture_and_names_its_axis():
    picture = Picture("upper / lower")
    picture.panel("upper", Axis("", (0, 1)), Axis("y", (0, 1)))
    picture.panel("lower", Axis("Time", (0, 1)), Axis("y", (0, 1)))
    layout = picture.figure(Look(detail=False))["layout"]
    assert layout["xaxis"]["title"]["text"] == "Time"
    assert np.ptp(layout["yaxis"]["domain"]) > 0.85


@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        (np.r_[np.nan, 0:1:30j], "f4"),
        (1 + 1e-9 * np.arange(30), "f8"),
        (np.geomspace(1e-200, 1, 30), "f8"),
        (np.arange(226, 256, dtype=np.uint8), "u1"),
    ],
)
def test_arrays_travel_in_the_fewest_bytes_that_keep_their_shape(values, dtype):
    picture = Picture()
    panel = picture.panel("main", Axis("x", (0, 1)), Axis("y", (0, 1)))
    panel.add(type="heatmap", z=values)
    panel.track(values, values)
    sent = json.loads(for_browser(picture.figure(Look())))
    assert sent["data"][0]["z"]["dtype"] == dtype
    for block in (sent["data"][0]["z"], sent["layout"]["meta"]["panels"][0]["tracks"][0]["y"]):
        received = np.frombuffer(base64.b64decode(block["bdata"]), block["dtype"])
        np.testing.assert_allclose(received, values, rtol=1e-7 if dtype == "f4" else 0)


def sent_grid(**trace):
    """The trace as a browser gets it, and its z. Python users get the exact values."""
    picture = Picture()
    picture.panel("main", Axis("x", (0, 1)), Axis("y", (0, 1))).add(hoverinfo="skip", **trace)
    figure = picture.figure(Look())
    assert for_python(figure)["data"][0]["z"] == trace["z"].tolist()
    sent = json.loads(for_browser(figure))["data"][0]
    z = np.frombuffer(base64.b64decode(sent["z"]["bdata"]), sent["z"]["dtype"])
    return sent, z.reshape(trace["z"].shape)


def test_a_heatmap_travels_as_shades_unless_its_bar_shows_its_values():
    grid = {"type": "heatmap", "z": np.linspace(-3, 0, 40).reshape(4, 10), "zmin": -3, "zmax": 0}
    sent, z = sent_grid(**grid, colorbar={"tickvals": [-3, -2, 0], "ticktext": [*"abc"]})
    np.testing.assert_allclose(z / sent["zmax"], grid["z"] / 3 + 1, atol=0.002)
    assert sent["colorbar"]["tickvals"] == [0, 85, 255]
    np.testing.assert_allclose(sent_grid(**grid, colorbar={"len": 1})[1], grid["z"], rtol=1e-6)


def test_a_pip_keeps_its_contour_with_only_the_values_beside_it():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 41)] * 2)
    z = (y - x + 0.01) * np.sin(5 * x + 2 * y + 0.3) / 3
    _, kept = sent_grid(type="contour", z=z, contours={"start": 0, "end": 0})
    np.testing.assert_allclose(zero_curve(kept), zero_curve(z), atol=1e-6)
    assert np.mean(abs(kept) == 1) > 0.6


def test_steady_ranges_hold_their_data():
    for low, high in np.sort(np.random.default_rng(0).lognormal(0, 5, (200, 2))):
        for log in (False, True):
            bottom, top = steady(low, high, log=log)
            assert bottom <= low < high <= top


def test_users_text_is_not_markup():
    assert not set(literal("<b>50%{x}$a$</b>")) & set("<>%$")


def test_page_and_pictures_share_one_palette():
    sheet = (live.ROOT / "assets" / "theme.css").read_text(encoding="utf-8")
    assert {name: tuple(re.findall(rf"--{name}: (#\w+)", sheet)) for name in PALETTE} == PALETTE


def luminance(color):
    """WCAG 2's relative luminance."""
    rgb = np.frombuffer(bytes.fromhex(color[1:]), np.uint8) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


@pytest.mark.parametrize("dark", [False, True])
def test_every_colour_can_be_read_as_text(dark):
    for name in PALETTE.keys() - {"paper", "grid", "amber"}:  # Those are only ever fills.
        dim, bright = sorted(luminance(PALETTE[key][dark]) for key in (name, "paper"))
        assert (bright + 0.05) / (dim + 0.05) >= 4.5, name


@pytest.mark.parametrize(
    ("low", "high", "most", "labels"),
    [
        (20, 500, 9, "20 50 100 200 500"),
        (100, 5000, 4, "100 300 1,000 3,000"),
        (1e-6, 1e4, 4, "10<sup>−6</sup> 10<sup>−3</sup> 1 10<sup>3</sup>"),
        (1.835, 1.909, 4, "1.84 1.86 1.88 1.9"),
    ],
)
def test_logarithmic_axes_get_round_ticks_that_fit(low, high, most, labels):
    assert log_ticks(np.log10(low), np.log10(high), most)["ticktext"] == labels.split()


def test_a_curve_with_no_points_is_left_out():
    picture = Picture()
    panel = picture.panel("main", Axis("x", (0, 1)), Axis("y", (0, 1)))
    panel.line([], [], name="not yet")
    panel.line([0, 1], [0, 1], name="done")
    assert [trace["name"] for trace in picture.figure(Look())["data"]] == ["done"]


def test_gaps_and_numpys_numbers_reach_both_the_browser_and_python_as_json():
    picture = Picture()
    panel = picture.panel("main", Axis("x", (np.int64(0), 1)), Axis("y", (0, np.float32(1))))
    panel.line([0, np.nan, 1], [np.inf, 0.5, -np.inf], name="ψ <1>", width=np.float64(2))
    figure = picture.figure(Look())
    for sent in (json.loads(for_browser(figure)), for_python(figure)):
        (trace,) = sent["data"]
        assert (trace["x"], trace["y"]) == ([0, None, 1], [None, 0.5, None])
        assert (trace["name"], trace["line"]["width"]) == ("ψ <1>", 2)
