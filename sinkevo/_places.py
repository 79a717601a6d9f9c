"""Where sinkevo keeps what it computes, and the fingerprint that ties it to the code."""

import hashlib
import os
import sys
from pathlib import Path

PACKAGE = Path(__file__).parent


def cache_dir() -> Path:
    """SINKEVO_CACHE_DIR, or else the user's own cache directory."""
    if chosen := os.environ.get("SINKEVO_CACHE_DIR"):
        return Path(chosen)
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or home) / "sinkevo"
    if sys.platform == "darwin":
        return home / "Library" / "Caches" / "sinkevo"
    return Path(os.environ.get("XDG_CACHE_HOME") or home / ".cache") / "sinkevo"


def prebuilt_dir() -> Path | None:
    """SINKEVO_SEED_DIR: a cache directory that `sinkevo warm` filled earlier. It is only read."""
    chosen = os.environ.get("SINKEVO_SEED_DIR")
    return Path(chosen) if chosen else None


def kernel_dirs() -> list[Path]:
    """Where to look for compiled kernels. New ones go into the first."""
    own = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_dir() / "kernels")
    return [own, prebuilt / "kernels"] if (prebuilt := prebuilt_dir()) else [own]


def make_private(folder: Path) -> None:
    """Create `folder` and any missing parents for this user alone."""
    if not folder.parent.exists():
        make_private(folder.parent)
    folder.mkdir(mode=0o700, exist_ok=True)


def fingerprint(folder: Path) -> str:
    """A hash of all Python sources below `folder`, wherever it is installed."""
    digest = hashlib.sha256()
    for source in sorted(folder.rglob("*.py")):
        digest.update(source.relative_to(folder).as_posix().encode())
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
