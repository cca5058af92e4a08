"""Exponential growth."""

from ..recipe import Module
from ._growth import LOG_RATIO, law_functions, state_functions
from ._laws import EXAMPLE
from ._ranges import sheet_sizes, sizes

_START = {"start": "z_0"}
_SIZED = "wear time drift diffusion limit start"

MODULE = Module(
    "exponential",
    """Wear that grows in proportion to itself, dz/dt = c*z, from `start` to a limit above it.

The state log(z/start) follows the papers' law, and drift and diffusion are those of the state.""",
    [
        *law_functions("exponential", _START, state=LOG_RATIO, slope="1/z"),
        *state_functions("exponential", _START, LOG_RATIO),
    ],
    sizes(_SIZED),
    sheet_sizes(_SIZED, "reliability"),
    {**EXAMPLE, "drift": 0.025, "diffusion": 2e-4, "start": 1},
)
