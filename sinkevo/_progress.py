"""A progress bar for the command line, scripts and notebooks."""

import sys
import time

_QUIET_SECONDS = 1.0
_WIDTH = 30


class ProgressLine:
    """The share done, on standard error: a bar where one can be redrawn, else a line per tenth."""

    def __init__(self) -> None:
        self._start, self._shown = time.monotonic(), -1
        self._live = sys.stderr.isatty() or "ipykernel" in sys.modules

    def __enter__(self) -> "ProgressLine":
        return self

    def __call__(self, done: float) -> None:
        percent = int(100 * done) if self._live else 10 * int(10 * done)
        if percent > self._shown and time.monotonic() - self._start > _QUIET_SECONDS:
            self._shown = percent
            end = f" [{'#' * int(_WIDTH * done):{_WIDTH}}]\r" if self._live else "\n"
            print(f"Computing: {percent}%", end=end, file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._live and self._shown >= 0:
            print(" " * (20 + _WIDTH), end="\r", file=sys.stderr)
