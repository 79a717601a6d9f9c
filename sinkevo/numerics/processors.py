"""Kinds of processor that kernels can be compiled for ahead, on another machine.

numba compiles for every feature of the processor at hand, so its kernels suit few others. A
prebuilt cache holds them for the plain kinds below, and a server takes the best that fits.
"""

import os
import platform
from pathlib import Path

from numba.core import codegen, config

from sinkevo._places import prebuilt_dir

# LLVM's names, the fastest first, with the features that each needs beyond the plainest.
_LEVEL_3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse4.1 sse4.2 ssse3 xsave"
_KINDS = {"x86-64-v3": _LEVEL_3.split(), "generic": []}


def runnable() -> list[str]:
    """The kinds whose code this processor runs, the fastest first."""
    features = (config.CPU_FEATURES or codegen.get_host_cpu_features()).split(",")
    return [kind for kind, needs in _KINDS.items() if {f"+{n}" for n in needs} <= set(features)]


def environment(kind: str) -> dict[str, str]:
    """What makes numba compile for `kind`."""
    return {"NUMBA_CPU_NAME": kind, "NUMBA_CPU_FEATURES": ""}


def mark(kernels: Path, kind: str) -> Path:
    """The file which says that the folder `kernels` has been filled for `kind`."""
    return kernels / f"for-{platform.machine()}-{kind}"


def follow_prebuilt() -> None:
    """Call this before the first kernel is declared."""
    if prebuilt := prebuilt_dir():
        for kind in runnable():
            if os.path.exists(mark(prebuilt / "kernels", kind)):
                os.environ.update(environment(kind))
                config.reload_config()
                return
