"""The release that speeds are compared with."""

import contextlib
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

RELEASE = "a086e4f"


@contextlib.contextmanager
def released() -> Iterator[Path]:
    """A copy of its files, from the repository's history."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    with tempfile.TemporaryDirectory() as tree:
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        yield Path(tree)
