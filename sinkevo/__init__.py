"""Why populations evolve to use sink habitats.

`run`, the `Result` it returns, `sweep` and `InputError` are public. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from sinkevo._errors import InputError

if TYPE_CHECKING:
    from sinkevo.engine.result import Result, run
    from sinkevo.engine.sweeps import sweep

__version__ = "0.1.0"
__all__ = ["InputError", "Result", "run", "sweep"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing a model does not import the engine.
    if name in ("Result", "run"):
        from sinkevo.engine import result

        return getattr(result, name)
    if name == "sweep":
        from sinkevo.engine import sweeps

        return sweeps.sweep
    raise AttributeError(f"module 'sinkevo' has no attribute {name!r}")
