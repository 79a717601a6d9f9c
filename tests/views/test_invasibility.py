"""The shared invasibility view, on fitness functions whose answers are known."""

from dataclasses import dataclass

import numpy as np
import pytest

from sinkevo._errors import SolverError
from sinkevo.declaration.scenario import Click
from sinkevo.declaration.work import Data
from sinkevo.engine import codec
from sinkevo.plots import pip
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import INVADES_AREA, Look
from sinkevo.views import invasibility
from sinkevo.views.invasibility import Column, Trait

SIZE = Trait(name="Size", span=(-2.0, 2.0), more="bigger", less="smaller")


@dataclass(frozen=True)
class Polynomial:
    """With d = mutant - resident: slope (resident - best) d + bend d² + quartic d⁴."""

    slope: float = -1.0
    bend: float = -1.0
    quartic: float = 0.0
    best: float = -0.31
    viable: float = np.inf
    unsettled: float = np.inf

    def fitness(self, resident, mutants):
        if resident > self.unsettled:
            raise SolverError("No attractor.")
        d = mutants - resident
        values = self.slope * (resident - self.best) * d + self.bend * d**2 + self.quartic * d**4
        return values if resident < self.viable else np.full(d.size, np.nan)


@dataclass
class Work:
    """Without a cache; `each` gets no further than `most` items."""

    most: int = 1000

    def piece(self, function, *args):
        return codec.decode(codec.encode(function(*args)))

    def each(self, task, items):
        return [task(self, item) if i < self.most else None for i, item in enumerate(items)]


def computed(model, pair=(-1.0, -0.9), work=None, **options):
    work = work or Work()
    return work.piece(lambda: invasibility.compute(work, model, SIZE.span, pair, **options))


def labels(data: Data, pair=(-1.0, -0.9), **options):
    figure = invasibility.draw(SIZE, data, pair, **options).figure(Look(detail=False))
    return {note["text"]: (note["x"], note["y"]) for note in figure["layout"]["annotations"]}


@pytest.mark.parametrize("best", [-0.31, 0.0, 1.995])
@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ({}, "ess"),
        ({"quartic": 1.0}, "local-ess"),
        ({"bend": 1.0}, "branching"),
        ({"slope": 1.0, "bend": 1.0}, "repeller"),
        ({"slope": 1.0}, "garden-of-eden"),
        ({"bend": 0.0}, "degenerate"),
        ({"bend": 0.0, "quartic": -1.0}, "degenerate"),
    ],
)
def test_every_class_is_found_and_named(shape, kind, best):
    data = computed(Polynomial(**shape, best=best))
    assert data.summary["singular"] == pytest.approx([best], abs=1e-9)
    assert data.summary["singular_class"] == [kind]
    assert any(pip.CLASSES[kind].name in text for text in labels(data))


def test_gaussian_competition_branches_just_when_competition_is_the_narrower():
    @dataclass(frozen=True)
    class Competition:
        width: float

        def fitness(self, x, y):
            return 1 - np.exp(-((y - x) ** 2) / (2 * self.width**2) + (y**2 - x**2) / 2)

    kinds = [computed(Competition(width)).summary["singular_class"] for width in (0.99, 1, 1.01)]
    assert kinds == [["branching"], ["degenerate"], ["ess"]]


@pytest.mark.parametrize(
    ("model", "resident", "words"),
    [
        (Polynomial(), -1.0, "bigger mutants keep taking over. Evolution reaches −0.31, and stops"),
        (Polynomial(), -0.305, "smaller mutants keep taking over. Evolution reaches −0.31"),
        (Polynomial(), -0.31, "starts at −0.31, and stays"),
        (Polynomial(slope=1.0), -0.305, "edge of the range, at 2"),
        (Polynomial(best=1.5, viable=1.01), 0.0, "about 1.01, beyond which the population can no"),
        (Polynomial(best=1.5, unsettled=1.01), 0.0, "could not be followed"),
        (Polynomial(viable=1.01), 1.5, "no resident to invade at 1.5"),
        (Polynomial(viable=-9.0), 0.0, "No resident could be found"),
        (Polynomial(slope=0.0, bend=0.0), 0.0, "neutral for every resident"),
    ],
)
def test_the_verdict_follows_selection_from_the_resident(model, resident, words):
    data = computed(model, (resident, 0.0))
    assert words in invasibility.verdict(SIZE, data, (resident, 0.0)).sentence
    assert invasibility.draw(SIZE, data, (resident, 0.0), mutual=True).figure(Look())


def test_labels_lie_in_their_regions_and_name_the_chosen_fate():
    model = Polynomial(bend=-0.5)
    notes = labels(computed(model))
    regions = {text: at for text, at in notes.items() if "mutants" in text}
    assert len(regions) == 4
    for text, (x, y) in regions.items():
        assert (model.fitness(x, np.array([y]))[0] > 0) == ("invade" in text)
        assert (y > x) == ("bigger" in text)
    assert "<b>this mutant invades</b>" in notes


def test_pairs_coexist_only_under_disruptive_selection():
    coexist = [
        any("coexist" in text for text in labels(computed(Polynomial(bend=bend)), mutual=True))
        for bend in (-0.5, 1.0)
    ]
    assert coexist == [False, True]


@pytest.mark.parametrize(
    ("model", "work", "state", "text"),
    [
        (Polynomial(viable=1.01), Work(), Column.ABSENT, "residents cannot persist"),
        (Polynomial(unsettled=1.01), Work(), Column.UNSETTLED, "could not be settled"),
        (Polynomial(), Work(most=3), Column.PENDING, "still computing"),
    ],
)
def test_columns_without_a_resident_are_marked_for_what_they_are(model, work, state, text):
    data = computed(model, work=work, block=19)
    assert invasibility.grid_of(data).state.tolist() == [Column.KNOWN] * 76 + [state] * 25
    assert text in labels(data)
    assert ("singular" in data.summary) == (state != Column.PENDING)


def test_the_outline_arrows_and_played_invasion_lead_to_the_singular_strategy():
    panel = invasibility.draw(SIZE, computed(Polynomial()), (1.5, 0.0)).panels["pip"]
    outline = panel.traces[1]  # Without the diagonal, it is the line mutant = best.
    assert outline["y"][np.isfinite(outline["y"])] == pytest.approx(-0.31)
    (arrows,) = (trace for trace in panel.traces if trace.get("mode") == "lines+markers")
    tails, heads, _ = arrows["x"].reshape(-1, 3).T
    assert tails.size >= 6
    assert (abs(heads + 0.31) < abs(tails + 0.31)).all()
    (track,) = panel.tracks
    assert (np.diff(track["x"]) <= 0).all()
    assert (track["x"][-1], track["y"][-1]) == pytest.approx((-0.31, -0.31))


def test_a_plot_can_be_built_up_from_trials_and_columns():
    panel, mutants = invasibility.empty_plot(Picture("pip"), SIZE), np.linspace(-2, 2, 401)
    pip.draw_trials(panel, [-1, -1, -1], [-0.5, -1, 1], [0.1, 0, -2])
    pip.draw_column(panel, -1.0, mutants, Polynomial().fitness(-1.0, mutants))
    assert panel.traces[0]["text"] == ["+", "0", "−"]
    (strip,) = (trace for trace in panel.traces if trace.get("fillcolor") == INVADES_AREA)
    assert (min(strip["y"]), max(strip["y"])) == pytest.approx((-1, -0.31), abs=1e-3)


def test_a_click_chooses_traits_inside_the_range():
    change = invasibility.choose(Click("pip", -1.23456, 2.1), SIZE.span)
    assert change.values == {"resident": -1.23, "mutant": 2}
