"""The printed formulas, as `compare` and the accuracy plots take them."""

import inspect
from importlib import import_module

import numpy as np
import pytest

from wearproof.derivations.audit.calculator import evaluate
from wearproof.derivations.audit.printed import printed_formulas
from wearproof.derivations.formula.doubles import in_doubles

POINT = {
    "wear": 1.3,
    "time": 2.0,
    "drift": 0.7,
    "diffusion": 0.4,
    "limit": 3.0,
    "mean0": 1.0,
    "mean_rate": 0.2,
    "sd0": 0.3,
    "sd_rate": 0.05,
    "interval": 1.5,
    "inspected_at": 2.5,
}


@pytest.mark.parametrize(
    "printed", printed_formulas(), ids=lambda each: f"{each.function}-{each.equation}"
)
def test_a_formula_differs_from_its_function_exactly_if_it_is_a_misprint(printed):
    module, _, name = printed.function.partition(".")
    function = getattr(import_module(f"wearproof.generated.{module}"), name)
    reliability = 0.2 if printed.misprint else 0.9
    point = POINT | {"reliability": reliability, "risk": 1 - reliability}
    arguments = {name: point[name] for name in inspect.signature(function).parameters}
    agrees = evaluate(printed.formula, arguments) == pytest.approx(function(**arguments))
    assert agrees != printed.misprint


def test_the_printed_life_is_right_but_cancels_in_floating_point():
    life = printed_formulas()[0].formula
    point = {"reliability": 0.99, "drift": 1e-9, "diffusion": 1.0, "limit": 1.0}
    exact = evaluate(life, point)
    (rounded,) = in_doubles(life, {name: np.array([value]) for name, value in point.items()})
    assert exact == pytest.approx(0.1848, abs=5e-5)
    assert abs(rounded - exact) >= exact
