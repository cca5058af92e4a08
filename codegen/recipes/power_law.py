"""Growth as a power of time."""

from ..recipe import Edge, Function, Module
from ._growth import law_functions
from ._laws import EXAMPLE
from ._ranges import sheet_sizes, sizes

_EXPONENT = {"exponent": "alpha"}
_SIZED = "wear time clock drift diffusion limit"

MODULE = Module(
    "power_law",
    """Wear from 0 whose rate is a power of the age, dz/dt = c*t^(exponent - 1).

On the clock t^exponent/exponent it follows the papers' law, and drift and diffusion are per unit
of that clock.""",
    [
        *law_functions(
            "power_law",
            _EXPONENT,
            clock="t^alpha/alpha",
            speed="(t^alpha/t)",
            age="(alpha*{})^(1/alpha)",
            at_start="power_law.start",
        ),
        Function(
            "clock",
            "power_law.clock",
            {"time": "t", **_EXPONENT},
            "The measure of time in which the wear has a constant drift",
            edges=[Edge(["t = 0"], "0"), Edge(["t = oo"], "oo")],
        ),
        Function(
            "age",
            "power_law.age",
            {"clock": "theta", **_EXPONENT},
            "The time at which the clock has the given reading",
            edges=[Edge(["theta = 0"], "0"), Edge(["theta = oo"], "oo")],
        ),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED, "reliability"),
    {**EXAMPLE, "time": 22, "clock": 70, "exponent": 1.5},
)
