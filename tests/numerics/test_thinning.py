import numpy as np

from sinkevo.numerics.thinning import along_curve, envelope, running_mean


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


def test_a_running_mean_over_one_period_leaves_the_trend():
    t, at = np.linspace(0, 20, 4001), np.linspace(1, 19, 7)
    assert np.allclose(running_mean(t, 3 * t + np.sin(np.pi * t), at, 2), 3 * at, atol=1e-6)


def test_rows_are_kept_where_the_curve_moves():
    t = np.linspace(0, 1, 10_001)
    rows = np.column_stack([t, np.tanh(200 * (t - 0.5))])
    kept = along_curve(rows, rows, 100)
    assert (kept[[0, -1]] == rows[[0, -1]]).all()
    assert np.count_nonzero(abs(kept[:, 0] - 0.5) < 0.02) >= 45  # The jump is half its length.
