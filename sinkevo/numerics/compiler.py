"""When a kernel is compiled: at its first call, or by a child process while Python stands in.

After `stand_in()`, a call for which there is no compiled code, in memory or on disk, orders it from
the child and runs uncompiled. If the code arrives first, or Python raises, the call starts again
with the compiled kernel. So it is never much slower than waiting, and every error is the kernel's.

This replaces a private method of numba's dispatcher, `_compile_for_args`.
"""

import contextlib
import functools
import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import IO, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.dispatcher import OmittedArg

from sinkevo._places import kernel_dirs, make_private
from sinkevo.numerics.kernel_cache import KernelFiles
from sinkevo.numerics.uncompiled import Interpreter, steppable

Answer = TypeVar("Answer")

_IDLE_SECONDS = 20.0  # The child holds much memory, but takes seconds to start again.
_PULSE_SECONDS = 0.2

_replanning = ContextVar("replanning", default=False)


def declare(function: Callable[..., Any], **options: Any) -> Any:
    """`function` as a kernel, with these of numba's options."""
    if numba.config.DISABLE_JIT:
        return steppable(function)
    kernel = numba.njit(**options)(function)
    if "inline" not in options:
        kernel._cache = KernelFiles(function)
        kernel._compile_for_args = functools.partial(_missed, kernel)
    return kernel


def stand_in() -> None:
    """From now on, this process does not wait for the compiler, if a child can leave it kernels."""
    with contextlib.suppress(OSError):
        make_private(kernel_dirs()[0])
    _child.wanted = os.access(kernel_dirs()[0], os.W_OK)


def spell() -> int:
    """A count that is odd while answers may be uncompiled, and rises as that starts and ends."""
    return _child.spell


def is_standing_in() -> bool:
    """Whether kernels may be a thousand times slower just now. Long work then cuts its pieces."""
    return spell() % 2 == 1


def planned(work: Callable[[], Answer]) -> Answer:
    """`work()`, which starts again if it is what turns `is_standing_in` true."""
    token = _replanning.set(not is_standing_in())
    try:
        with contextlib.suppress(_Slowed):
            return work()
    finally:
        _replanning.reset(token)
    return work()


def end_with_parent() -> None:
    """For a child whose output is a pipe. It writes dots there, and exits once that fails."""

    def pulse() -> None:
        # By writing: on Windows, a thread that waits on stdin deadlocks the loading of SciPy.
        with contextlib.suppress(OSError):
            while os.write(sys.stdout.fileno(), b"."):
                time.sleep(_PULSE_SECONDS)
        os._exit(0)

    threading.Thread(target=pulse, daemon=True).start()


def is_compiling() -> bool:
    """Whether this process or its child is compiling. Loading from disk does not count."""
    return _compilations.running > 0 or is_standing_in()


class _Slowed(BaseException):
    """Not an Exception, so that a model's own error handling cannot swallow it."""


class _Order:
    """One kernel for one tuple of argument types."""

    def __init__(self, kernel: Any, signature: tuple[Any, ...]) -> None:
        self.kernel, self.signature = kernel, signature
        self.interpreter, self.filled = Interpreter(), threading.Event()
        self._uncompiled = self.interpreter.load(kernel.py_func)

    def call(self, *args: Any) -> Any:
        given = [arg.value if isinstance(arg, OmittedArg) else arg for arg in args]
        with contextlib.suppress(Exception), _undone_on_error(given):
            return self._uncompiled(*given)
        self.filled.wait()
        return self.kernel(*args)


class _Child:
    """Fills orders one after another. One that it fails is left to this process's own compiler."""

    def __init__(self) -> None:
        self.wanted, self.spell = False, 0
        self._orders: dict[tuple[Any, ...], _Order] = {}
        self._queue: queue.SimpleQueue[_Order] = queue.SimpleQueue()
        self._lock = threading.Lock()

    def awaited(self, kernel: Any, signature: tuple[Any, ...]) -> _Order | None:
        """The order for this code, placed now if need be; None if it is not worth waiting for."""
        with self._lock:
            if (order := self._orders.get((kernel, signature))) is None:
                if kernel._cache.holds(signature):
                    return None
                if not self._orders:
                    threading.Thread(target=self._work, daemon=True).start()
                order = self._orders[kernel, signature] = _Order(kernel, signature)
                self.spell |= 1
                self._queue.put(order)
            return None if order.filled.is_set() else order

    def _work(self) -> None:
        while True:
            order = self._queue.get()
            with contextlib.suppress(Exception), _start_child() as child:
                orders, replies = cast(tuple[IO[bytes], IO[bytes]], (child.stdin, child.stdout))
                while True:
                    function = order.kernel.py_func
                    pickle.dump((function.__module__, function.__name__), orders)
                    pickle.dump(order.signature, orders)
                    orders.flush()
                    if not replies.readline().endswith(b"\n"):
                        break
                    self._close(order)
                    order = self._queue.get(timeout=_IDLE_SECONDS)
            self._close(order)

    def _close(self, order: _Order) -> None:
        with self._lock:
            order.filled.set()
            order.interpreter.stop()
            if self.spell % 2 and all(one.filled.is_set() for one in self._orders.values()):
                _clear_memos()
                self.spell += 1


def _missed(kernel: Any, *args: Any) -> Callable[..., Any]:
    """What numba is to call with `args`, for whose types it has loaded no code."""
    if _child.wanted and (order := _child.awaited(kernel, tuple(map(numba.typeof, args)))):
        if _replanning.get():
            raise _Slowed
        return order.call
    return type(kernel)._compile_for_args(kernel, *args)


@contextlib.contextmanager
def _undone_on_error(args: list[Any]) -> Iterator[None]:
    """Kernels write into their arrays, and draw from their generators."""
    leaves = list(_leaves(args))
    arrays = [(a, a.copy()) for a in leaves if isinstance(a, np.ndarray) and a.flags.writeable]
    bits = [one.bit_generator for one in leaves if isinstance(one, np.random.Generator)]
    states = [one.state for one in bits]
    try:
        yield
    except Exception:
        for array, before in arrays:
            array[...] = before
        for one, state in zip(bits, states, strict=True):
            one.state = state
        raise


def _leaves(items: Any) -> Iterator[Any]:
    for item in items:
        yield from _leaves(item) if isinstance(item, tuple) else (item,)


def _clear_memos() -> None:
    """A model's `lru_cache` may hold an uncompiled answer."""
    for name, module in list(sys.modules.items()):
        if name.startswith("sinkevo.models."):
            for value in list(vars(module).values()):
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


def _start_child() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as compiler; compiler._fill_orders()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # The parent meets any fault itself, and reports it then.
    )


def _fill_orders() -> None:
    """The child. It ends a line of its output for each order filled."""
    end_with_parent()
    while True:
        module, name = pickle.load(sys.stdin.buffer)
        kernel = getattr(importlib.import_module(module), name)
        kernel.compile(pickle.load(sys.stdin.buffer))
        os.write(sys.stdout.fileno(), b"\n")


class _Compilations(event.Listener):
    running = 0

    def on_start(self, _event: Any) -> None:
        self.running += 1

    def on_end(self, _event: Any) -> None:
        self.running -= 1


_child, _compilations = _Child(), _Compilations()
event.register("numba:compile", _compilations)
