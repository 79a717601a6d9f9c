"""Compiled kernels on disk.

numba's own `cache=True` falls short: it keeps stale code when a callee in another file changes, it
refuses to import where nothing is writable, it runs a damaged file, and two processes can mix up
its index. Here each compiled signature is one checksummed file, in a folder named by a hash of the
kernel's module and of all that it imports from its project. Any fault only costs a compilation.

This leans on numba's private API (`numba.core`), which is why pyproject.toml allows one minor
version of numba. Run tests/hosting/test_kernels.py before widening that.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import re
import shutil
import sys
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.registry import cpu_target

from sinkevo._places import PACKAGE, kernel_dirs, make_private
from sinkevo.numerics import processors

processors.follow_prebuilt()

KEPT_VERSIONS = 8  # Of each module's kernels; the least recently used go.
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Nothing of theirs, or of what they import, is compiled in.
_NO_KERNELS = {PACKAGE / "numerics" / "compiler.py", PACKAGE / "_errors.py"}
_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def toolchain() -> str:
    """All that compiled code depends on besides its source: the processor and the compiler."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return repr((processor, sys.implementation.cache_tag, numba.__version__, np.__version__))


class KernelFiles(caching.NullCache):
    """Takes the place of a numba dispatcher's cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._module = function.__module__
        version = f"{self._module}-{_source_hash(Path(inspect.getfile(function)), self._module)}"
        self._folders = [root / version for root in kernel_dirs()]

    def holds(self, signature: Any) -> bool:
        name = self._file_name(signature)
        return any(os.path.isfile(folder / name) for folder in self._folders)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._file_name(signature)
        for folder in self._folders:
            with contextlib.suppress(Exception):
                stored = (folder / name).read_bytes()
                checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == _checksum(name, body):
                    with contextlib.suppress(OSError):
                        os.utime(folder)
                    return compiler.CompileResult._rebuild(context, *pickle.loads(body))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # Addresses that hold in this process only.
            return
        folder, name = self._folders[0], self._file_name(signature)
        body = serialize.dumps(compiled._reduce())
        draft = folder / f"{uuid.uuid4().hex}.part"
        try:
            if not folder.is_dir():
                make_private(folder)
                self._drop_old_versions(folder.parent)
            draft.write_bytes(_checksum(name, body) + body)
            draft.replace(folder / name)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any) -> str:
        function = self._function
        captured = [cell.cell_contents for cell in function.__closure__ or ()]
        identity = repr((function.__code__.co_firstlineno, signature, toolchain())).encode()
        digest = hashlib.sha256(identity + serialize.dumps(captured)).hexdigest()
        return f"{function.__name__}-{digest[:16]}.kernel"

    def _drop_old_versions(self, root: Path) -> None:
        with contextlib.suppress(OSError):
            versions = root.glob(f"{self._module}-{'[0-9a-f]' * 16}")
            for folder in sorted(versions, key=os.path.getmtime)[:-KEPT_VERSIONS]:
                shutil.rmtree(folder, ignore_errors=True)


@functools.cache
def _source_hash(file: Path, module: str) -> str:
    """Of `file`, and of each file of its project that it reaches by `from ... import`."""
    root = file.parents[module.count(".") + (file.stem == "__init__")]
    sources: dict[Path, str] = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()) in sources or path in _NO_KERNELS or not path.is_file():
            continue
        sources[path] = path.read_text(encoding="utf-8")
        for origin, names in _IMPORT.findall(sources[path]):
            if origin.partition(".")[0] == module.partition(".")[0]:
                place = root.joinpath(*origin.split("."))
                waiting += [place.with_suffix(".py"), place / "__init__.py"]
                waiting += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    texts = [sources[path] for path in sorted(sources)]
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()
