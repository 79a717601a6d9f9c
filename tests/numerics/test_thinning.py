import numpy as np

from sinkevo.numerics.thinning import envelope


def test_the_ends_and_each_spans_extremes_survive_in_order():
    luck = np.random.default_rng(0)
    t = np.r_[0, np.sort(luck.uniform(0, 10, 5000)), 10]
    rows = np.column_stack([t, luck.normal(size=(t.size, 2))])
    thin = envelope(rows, 10)
    assert len(thin) <= 2 + 4 * 10
    assert (np.diff(thin[:, 0]) > 0).all()
    assert (thin[[0, -1]] == rows[[0, -1]]).all()
    for span in range(10):
        whole, kept = (part[np.minimum(part[:, 0] // 1, 9) == span, 1:] for part in (rows, thin))
        assert (kept.min(axis=0) == whole.min(axis=0)).all()
        assert (kept.max(axis=0) == whole.max(axis=0)).all()


def test_a_short_table_comes_back_whole():
    rows = np.arange(20.0).reshape(10, 2)
    assert (envelope(rows, 5) == rows).all()


def test_a_long_gap_and_a_constant_column_do_no_harm():
    t = np.r_[np.linspace(0, 1, 500), 100]
    thin = envelope(np.column_stack([t, np.ones(t.size)]), 20)
    assert thin.tolist() == [[0, 1], [100, 1]]
