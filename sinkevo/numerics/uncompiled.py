"""Kernels run as plain Python, with the arithmetic that they have when compiled.

Python raises or warns where a kernel gives infinity or NaN, and its integers never wrap. So numbers
go in as NumPy's, warnings are off, and `math` is swapped for one that does not raise. What is left
to differ: sums of NumPy's booleans, and integers that come from literals alone and pass 2^63.
"""

import functools
import math
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

_RAISING = "cos cosh exp expm1 log log10 log1p log2 sin sinh sqrt tan".split()  # noqa: SIM905
_AS_NUMPY = {float: np.float64, int: np.int64}


def _lenient(name: str) -> Callable[[float], Any]:
    strict, lenient = getattr(math, name), getattr(np, name)

    def function(x: float) -> Any:
        try:
            return np.float64(strict(x))  # C's, as in a kernel. NumPy's may round otherwise.
        except (ValueError, OverflowError):
            return lenient(x)

    return function


_MATH = ModuleType("math")
vars(_MATH).update(vars(math), **{name: _lenient(name) for name in _RAISING})


class Interpreter:
    """Runs kernels in copies of their modules, in which every kernel is its Python function."""

    def __init__(self) -> None:
        self._modules: dict[int, ModuleType] = {}

    def load(self, function: Any) -> Callable[..., Any]:
        """`function`, a kernel's `py_func`, ready to be called as the kernel is."""
        plain = self._function(function)

        def run(*args: Any, **named: Any) -> Any:
            with np.errstate(all="ignore"):
                return _each(_to_python, plain(*_each(_to_numpy, args), **named))

        return run

    def stop(self) -> None:
        """Whatever is running, on any thread, raises as soon as it next uses a global name."""
        for module in self._modules.values():
            vars(module).clear()

    def _function(self, function: FunctionType) -> FunctionType:
        names = vars(self._module(function.__globals__))
        return FunctionType(
            function.__code__, names, None, function.__defaults__, function.__closure__
        )

    def _module(self, names: dict[str, Any]) -> ModuleType:
        if (module := self._modules.get(id(names))) is None:
            module = self._modules[id(names)] = ModuleType(names["__name__"])
            vars(module).update({name: self._swap(value) for name, value in names.items()})
        return module

    def _swap(self, value: Any) -> Any:
        if value is math:
            return _MATH
        if isinstance(value, ModuleType) and value.__name__.startswith("sinkevo."):
            return self._module(vars(value))
        return self._function(value.py_func) if hasattr(value, "py_func") else value


def steppable(function: Callable[..., Any]) -> Callable[..., Any]:
    """What a kernel is under NUMBA_DISABLE_JIT=1."""
    loaded = functools.cache(lambda: Interpreter().load(function))  # Once its module is whole.

    @functools.wraps(function)
    def kernel(*args: Any, **named: Any) -> Any:
        return loaded()(*args, **named)

    vars(kernel)["py_func"] = function
    return kernel


def _each(convert: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, tuple):
        return convert(value)
    return getattr(value, "_make", tuple)([_each(convert, item) for item in value])


def _to_numpy(value: Any) -> Any:
    return _AS_NUMPY[type(value)](value) if type(value) in _AS_NUMPY else value


def _to_python(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
