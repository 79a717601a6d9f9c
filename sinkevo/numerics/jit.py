"""The decorators behind every compiled kernel, and their on-disk cache.

numba's own `cache=True` falls short in three ways: it keeps stale code when a callee in another
file changes, it refuses to import where nothing is writable, and it raises on a damaged file.
Here a kernel is filed under a hash of its own package and of `numerics`, and any fault of the
cache only costs a compilation.
"""

import contextlib
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

from sinkevo._places import cache_dir, fingerprint, make_private

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise; NaN and infinity keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(inspect.getfile(function))
        self._py_file = str(source)
        self._line = function.__code__.co_firstlineno
        self._stamp = fingerprint(source.parent, Path(__file__).parent)
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_dir() / "kernels")
        self._folder = root / f"{source.parent.name}-{self._stamp}"

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func)

    def ensure_cache_path(self) -> None:
        make_private(self._folder)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Filing(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _ForgivingCache(caching.FunctionCache):
    _impl_class = _Filing

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    dispatcher._cache = _ForgivingCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile on first use. The kernel releases the GIL, so it must bound its own steps."""
    return _compiled(function)


def vector_kernel(function: Function) -> Function:
    """A `kernel` whose sums may be reordered, for loops over long arrays."""
    return _compiled(function, fastmath=_REORDER)


def inlined(function: Function) -> Function:
    """A helper pasted into the kernel that calls it. Only these may take a kernel as argument."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


class _Compilations(event.Listener):
    running = 0

    def on_start(self, _event: Any) -> None:
        self.running += 1

    def on_end(self, _event: Any) -> None:
        self.running -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def is_compiling() -> bool:
    """Whether a thread of this process is compiling (loading from the cache does not count)."""
    return _compilations.running > 0
