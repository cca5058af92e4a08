"""Paris' crack law."""

from dataclasses import replace

from ..recipe import Function, Module
from ._growth import LOG_RATIO, law_functions, state_functions
from ._laws import EXAMPLE
from ._ranges import sheet_sizes, sizes

_CRACK = {"start": "z_0", "exponent": "m"}
_SIZED = "wear time drift diffusion limit start"
# The derived difference of two powers cancels if they are close, as they are when m nears 2. If
# they are far apart it is the better form. _APART is 0 or 1, and chooses.
_POWER, _AT_START = "({wear}/{wear}^(m/2))", "(z_0/z_0^(m/2))"
_GROWTH = f"((1 - m/2)*{LOG_RATIO})"
_APART = f"max(sign(abs{_GROWTH} - 2), 0)"
_STATE = (
    f"((1 - {_APART})*{_AT_START}*expm1{_GROWTH} + {_APART}*({_POWER} - {_AT_START}))/(1 - m/2)"
)


def _in_range(function: Function) -> Function:
    if function.name == "state_slope":
        return function
    lengths = (each for each in function.arguments.values() if each in ("z", "z_d", "z_0"))
    powers = [f"abs((1 - m/2)*log({each})) <= 180" for each in lengths]
    return replace(function, sizes={"m": (0, 1e3)}, verified=powers)


MODULE = Module(
    "paris",
    """A crack that grows by Paris' law, dz/dt = c*z^(exponent/2), from `start` to a limit above it.

Its state follows the papers' law, and drift and diffusion are those of the state. For an exponent
of exactly 2, use `exponential`.""",
    [
        *map(_in_range, law_functions("paris", _CRACK, state=_STATE, slope="z^(-m/2)")),
        *map(_in_range, state_functions("paris", _CRACK, _STATE)),
    ],
    sizes(_SIZED),
    {**sheet_sizes(_SIZED, "reliability"), "exponent": (0, 1e3)},
    {**EXAMPLE, "drift": 0.016, "diffusion": 8e-5, "start": 1, "exponent": 3},
)
