"""Speed, as ratios to baselines timed in the same run. Start with `python -m benchmarks`."""

import atexit
import os
import shutil
import tempfile

from sinkevo._places import cache_dir

# Before NumPy and numba load: one BLAS thread, the usual kernels, and a result cache of our own.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_dir() / "kernels"))
os.environ["SINKEVO_CACHE_DIR"] = tempfile.mkdtemp(prefix="sinkevo-bench-")
os.environ.pop("SINKEVO_REDIS_URL", None)
atexit.register(shutil.rmtree, os.environ["SINKEVO_CACHE_DIR"], ignore_errors=True)
