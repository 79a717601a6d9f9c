"""Labels name the true cause, and a download holds all that is plotted."""

import numpy as np
import pytest

import sinkevo


def labels(result):
    return " ".join(note.text for note in result.figure().layout.annotations).replace("<br>", " ")


def test_a_patch_with_more_prey_than_one_in_use_is_not_called_unfed():
    risky = sinkevo.run("gradient", "coess", "fig3b", rho=0.29)
    prey, predators = risky.summary["strategy"]
    assert predators[19] == 0 < predators[0]
    assert prey[19] > prey[0]
    assert not any(words in labels(risky) for words in ("unfed", "too few prey"))
    assert "too few prey" in labels(sinkevo.run("gradient", "coess", "prey-risk"))


@pytest.mark.parametrize("slug", ["gradient", "competition", "source-sink"])
@pytest.mark.parametrize(
    ("view", "settled", "other"),
    [
        ("evolve", "bar_share_in_the_end", "bar_share_now"),
        ("invade", "bar_residents", "bar_mutant"),
    ],
)
def test_the_table_holds_the_bars(slug, view, settled, other):
    shares = np.array(sinkevo.run(slug, "coess").summary["strategy"])
    table = sinkevo.run(slug, view).table()
    assert len(set(map(len, table.values()))) == 1
    np.testing.assert_allclose(table[settled][: shares.size], shares.ravel(), atol=1e-9)
    np.testing.assert_allclose(np.reshape(table[other][: shares.size], shares.shape).sum(axis=1), 1)
    assert set(table["bar_patch"][shares.size :]) == {None}
