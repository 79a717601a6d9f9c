"""The decorators behind every compiled kernel.

An edit here recompiles them all, so what is not part of their code belongs in `compiler`.
"""

import functools
from collections.abc import Callable
from enum import IntEnum
from typing import Any, TypeVar, cast

import numba
from numba.extending import typeof_impl

from sinkevo.numerics.compiler import declare

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise; NaN and infinity keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def _compiled(function: Function, **options: Any) -> Function:
    # An option left unset would be inherited from whichever caller is compiled first.
    options = {"fastmath": False, "_nrt": True} | options
    return cast(Function, declare(function, nogil=True, error_model="numpy", **options))


def kernel(function: Function) -> Function:
    """Compile on first use. The kernel releases the GIL, so it must bound its own steps."""
    return _compiled(function)


def loop_kernel(function: Function) -> Function:
    """A `kernel` that neither makes nor returns an array, and so need not count references.

    In a loop that hands tuples of arrays around, the counting can cost as much as the sums.
    """
    return _compiled(function, _nrt=False)


def vector_loop(function: Function) -> Function:
    """A `loop_kernel` whose sums may be reordered, for loops over long arrays.

    Helpers that hold such sums must be `inlined`. One compiled apart as well could add in another
    order, and a process that had just compiled it would then differ from one that loaded it.
    """
    return _compiled(function, fastmath=_REORDER, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """A short `loop_kernel` at the heart of a solver, which is never worth a call of its own."""
    return _compiled(function, forceinline=True, _nrt=False)


def private_kernel(function: Function) -> Function:
    """A `loop_kernel` that only kernels call. With no way in from Python, it compiles faster."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def inlined(function: Function) -> Function:
    """A helper pasted into the kernel that calls it. Only these may take a kernel as argument."""
    return cast(Function, declare(function, inline="always", error_model="numpy"))


def interpreted(function: Function) -> Function:
    """An `inlined` helper as plain Python, so that it can take any Python function."""
    return cast(Function, cast(Any, function).py_func)


@functools.partial(_compiled, fastmath={"contract"}, forceinline=True, _nrt=False)
def fused(a: float, b: float, c: float) -> float:
    """In one instruction, where the processor has it. Nothing around it is reordered."""
    return a * b + c


@typeof_impl.register(IntEnum)
def _typeof_member(member: IntEnum, _context: Any) -> Any:
    """numba would build this type anew at each call, which takes longer than a short kernel."""
    return _member_type(type(member))


@functools.cache
def _member_type(members: type[IntEnum]) -> Any:
    return numba.typeof(members).member_type
