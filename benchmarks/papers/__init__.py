"""SciPy baselines. Each module with a `rows()` yields `timing.Row`s."""
