"""Tests share the user's compiled kernels, but start from an empty result cache."""

import atexit
import os
import shutil
import tempfile

from sinkevo._places import cache_dir

os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_dir() / "kernels"))
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ["SINKEVO_CACHE_DIR"] = tempfile.mkdtemp(prefix="sinkevo-tests-")
for name in ("SINKEVO_CACHE_MB", "SINKEVO_REDIS_URL"):
    os.environ.pop(name, None)
atexit.register(shutil.rmtree, os.environ["SINKEVO_CACHE_DIR"], ignore_errors=True)
