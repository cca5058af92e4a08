"""Growth as a power of time."""

from dataclasses import replace

from ..recipe import Edge, Function, Module
from ._growth import law_functions
from ._laws import EXAMPLE
from ._ranges import sheet_sizes, sizes

_EXPONENT = {"exponent": "alpha"}
_SIZED = "wear drift diffusion limit"


def _in_range(function: Function) -> Function:
    """Any time will do, if the clock stays within the doubles."""
    function = replace(function, sizes={"alpha": (1e-3, 1e3)})
    if function.name == "life":
        return function
    least = [] if function.name == "reliability" else ["clock >= 1e-300"]
    in_sheet = ["clock >= 1e-50", "clock <= 1e50"]
    return replace(function, verified=[*least, "clock <= 1e300"], verified_in_sheet=in_sheet)


MODULE = Module(
    "power_law",
    """Wear from 0 whose rate is a power of the age, dz/dt = c*t^(exponent - 1).

On the clock t^exponent/exponent it follows the papers' law, and drift and diffusion are per unit
of that clock.""",
    [
        *map(
            _in_range,
            law_functions(
                "power_law",
                _EXPONENT,
                clock="t^alpha/alpha",
                speed="alpha",
                age="(alpha*{})^(1/alpha)",
                at_start="power_law.start",
            ),
        ),
        Function(
            "clock",
            "power_law.clock",
            {"time": "t", **_EXPONENT},
            "The measure of time in which the wear has a constant drift",
            formula="t^(alpha/2)/alpha*t^(alpha/2)",
            edges=[Edge(["t = 0"], "0"), Edge(["t = oo"], "oo")],
        ),
        Function(
            "age",
            "power_law.age",
            {"clock": "theta", **_EXPONENT},
            "The time at which the clock has the given reading",
            sizes={"theta": (1e-200, 1e200), "alpha": (1e-10, 1e100)},
            edges=[Edge(["theta = 0"], "0"), Edge(["theta = oo"], "oo")],
        ),
    ],
    sizes(_SIZED),
    sheet_sizes(f"time clock exponent {_SIZED}", "reliability"),
    {**EXAMPLE, "time": 22, "clock": 70, "exponent": 1.5},
)
