"""Arithmetic for the innermost loops of kernels, to full precision and alike in every process."""

import math
from typing import Any

import numpy as np
from llvmlite.ir import FunctionType
from numba import float64
from numba.extending import intrinsic

from sinkevo.numerics.jit import inner_kernel

_REACH, _PARTS = 700, 256
_EXP_OF_WHOLE = np.exp(np.arange(-_REACH, _REACH + 1))
_EXP_OF_PART = np.exp(np.arange(_PARTS) / _PARTS)


@intrinsic
def fused(_typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, in one instruction where the processor has it. Only kernels can call it."""

    def write(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        kind = args[0].type
        shape = FunctionType(kind, [kind] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [kind], shape), args)

    return float64(float64, float64, float64), write


@inner_kernel
def exp(x: float) -> float:
    """From two tables and a short series. A call to the C library slows a solver by 6%."""
    if not abs(x) < _REACH:
        return math.exp(x)
    nearest = np.rint(x * _PARTS)
    whole, part = divmod(np.uintp(np.intp(nearest) + _REACH * _PARTS), np.uintp(_PARTS))
    rest = x - nearest / _PARTS
    square = rest * rest
    series = fused(square, fused(square, 1 / 24, fused(rest, 1 / 6, 1 / 2)), 1.0 + rest)
    return _EXP_OF_WHOLE[whole] * _EXP_OF_PART[part] * series
