"""Paris' crack law."""

from ..recipe import Module
from ._growth import LOG_RATIO, law_functions, state_functions
from ._laws import EXAMPLE
from ._ranges import sheet_sizes, sizes

_CRACK = {"start": "z_0", "exponent": "m"}
_SIZED = "wear time drift diffusion limit start"
# The derived difference of two powers cancels as m nears 2.
_STATE = f"z_0/z_0^(m/2)*(expm1((1 - m/2)*{LOG_RATIO})/(1 - m/2))"

MODULE = Module(
    "paris",
    """A crack that grows by Paris' law, dz/dt = c*z^(exponent/2), from `start` to a limit above it.

Its state follows the papers' law, and drift and diffusion are those of the state. For an exponent
of exactly 2, use `exponential`. Accuracy is verified for exponents from 0 to 8, and for lengths up
to 1000 times the start.""",
    [
        *law_functions("paris", _CRACK, state=_STATE, slope="z^(-m/2)"),
        *state_functions("paris", _CRACK, _STATE),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED, "reliability"),
    {**EXAMPLE, "drift": 0.016, "diffusion": 8e-5, "start": 1, "exponent": 3},
)
