"""A page's parameters as lines of a typed model, for `Scenario.typed`."""

from sinkevo._numerals import exact
from sinkevo.declaration.parameter import Number, Values


def parameter_lines(p: Values, *parameters: Number) -> str:
    """Each at its present value, with its slider and its label."""
    return "".join(
        f"{one.name} = {exact(p[one.name])}"
        + (" in {}..{}".format(*map(exact, one.slider)) if one.slider else "")
        + f"  # {one.phrase}\n"
        for one in parameters
    )
