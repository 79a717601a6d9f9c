"""How many cores this process can keep busy."""

import contextlib
import math
import os
from pathlib import Path

# A container's quota and period of processor time, under cgroup versions 2 and 1.
_QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    usable = getattr(os, "sched_getaffinity", None)
    count = len(usable(0)) if usable else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with contextlib.suppress(OSError, ValueError):  # No such file, or "max" for no quota.
            quota, period = (int(w) for name in names for w in (cgroup / name).read_text().split())
            if quota > 0:
                return min(count, math.ceil(quota / period))
    return count
