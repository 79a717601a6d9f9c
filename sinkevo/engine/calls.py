"""The Python that computes a setting."""

import keyword
from typing import TYPE_CHECKING, Any

from sinkevo._numerals import exact
from sinkevo.engine import codec
from sinkevo.views.cells import Along
from sinkevo.views.experiment.design import PREFIX, SEED, Design

if TYPE_CHECKING:
    from sinkevo.engine.setting import Setting

_LONGEST_LINE, _LONGEST_TEXT = 88, 200


def script(setting: "Setting") -> str:
    if plan := setting.experiment:
        call = _wrapped("table = sinkevo.sweep", _arguments(setting, plan))
        return f"import numpy as np\nimport sinkevo\n\n{call}\nprint(table)\n"
    call = _wrapped("result = sinkevo.run", _arguments(setting, None))
    return f"import sinkevo\n\n{call}\nprint(result.summary)\nresult.figure().show()\n"


def line(setting: "Setting", plan: Design) -> str:
    """An experiment, short enough for a message: a table or a model is read from its file."""
    arguments = ", ".join(_arguments(setting, plan, brief=True))
    return f"import sinkevo, numpy as np; table = sinkevo.sweep({arguments})"


def _arguments(setting: "Setting", plan: Design | None, *, brief: bool = False) -> list[str]:
    names = (setting.scenario.slug, setting.view.name, setting.preset.name)
    arguments = [f'"{name}"' for name in names]
    vary = {axis.name: _values(axis) for axis in plan.axes} if plan else {}
    if plan and plan.seeds:
        vary[SEED] = repr(plan.seeds)
    if vary:
        pairs = ", ".join(f'"{name}": {values}' for name, values in vary.items())
        arguments.append(f"vary={{{pairs}}}")
    for name, value in codec.plain(setting.changed).items():
        if brief and isinstance(value, str) and ("\n" in value or len(value) > _LONGEST_TEXT):
            file = "model.txt" if setting.scenario.fit else "table.csv"
            arguments.append(f'{name}=open("{file}", encoding="utf-8").read()')
        elif name not in vary and not name.startswith(PREFIX):
            arguments.append(_argument(name, value))
    return arguments


def _values(axis: Along) -> str:
    ends = f"{exact(axis.low)}, {exact(axis.high)}, {axis.count}"
    return (
        f"np.{'geomspace' if axis.log else 'linspace'}({ends})"
        + ".round()" * axis.parameter.integer
    )


def _wrapped(start: str, arguments: list[str]) -> str:
    call = f"{start}({', '.join(arguments)})"
    if len(call) > _LONGEST_LINE:
        return f"{start}(\n" + "".join(f"    {one},\n" for one in arguments) + ")"
    return call


def _argument(name: str, value: Any) -> str:
    if keyword.iskeyword(name):  # A typed model may have a parameter called lambda.
        return f"**{{{name!r}: {value!r}}}"
    if isinstance(value, str) and "\n" in value.strip():
        lines = "".join(f"        {line!r}\n" for line in value.splitlines(keepends=True))
        return f"{name}=(\n{lines}    )"
    return f"{name}={value!r}"
