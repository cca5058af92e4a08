import math

import numpy as np
import pytest
from mpmath import mp
from scipy import special

from wearproof.codegen.accuracy.contract import UNIT, judge
from wearproof.codegen.accuracy.formula import precise
from wearproof.codegen.accuracy.own import verify_formula
from wearproof.codegen.accuracy.reference import Exact
from wearproof.codegen.accuracy.rivals import PRINTED, SCIPY
from wearproof.codegen.accuracy.verify import verify
from wearproof.codegen.stabilise.problem import Problem
from wearproof.codegen.stabilise.sample import draw
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope

HEAD = "import numpy as np\nfrom scipy.special import ndtr\n"
RISK = "ndtr((b * t - z) / np.sqrt(a * t))"


def failures(body, name="unreliability"):
    return verify({"wiener.py": f"{HEAD}def {name}(t, b, a, z):\n    return {body}\n"}).failures()


def worked_out(function, definition, scope, given=()):
    problem = Problem(parse_expression(definition, scope), scope, tuple(given))
    rows = list(map(tuple, draw(problem, 4, np.random.default_rng(0), [1.0]).tolist()))
    return verify_formula(function, problem.formula, problem.names, rows, 120)


def test_right_code_passes():
    assert failures(RISK) == []


@pytest.mark.parametrize(
    "body",
    [
        RISK.replace("- z", "+ z"),
        f"1 - ndtr(-{RISK[5:]}",  # right on paper, but the tail is lost
        f"{RISK} * (1 + 1e-13)",
        f"{RISK} * (1 if np.ndim(t) else -1)",  # wrong for scalars only
        f"{RISK} + 0 * np.exp(-np.exp(z))",  # an overflow warning
        "np.nan * t",
        "undefined_name",
    ],
)
def test_wrong_code_fails(body):
    [failure] = failures(body)
    assert failure.startswith("wiener.unreliability")


@pytest.mark.parametrize("body", ["z / b", "-z / b", "0 * z", "np.inf * z", "np.nan * z"])
def test_a_life_that_does_not_solve_its_equation_fails(body):
    source = f"{HEAD}def life(r, b, a, z):\n    return {body}\n"
    assert not verify({"wiener.py": source}, count=4).passed


def test_a_function_without_a_reference_fails_and_so_does_no_function():
    assert failures(RISK, "novelty") == [
        "wiener.novelty: it has no reference to be verified against"
    ]
    assert not verify({"wiener.py": ""}).passed


@pytest.mark.parametrize(
    ("value", "exact", "condition", "units"),
    [
        (1 + 8 * UNIT, "1", 0.5, 8),
        (1 + 8 * UNIT, "1", 4, 2),
        (0.0, "1e-400", 900, 0),
        (1e-300, "1e-4000", 1e30, math.inf),  # a huge κ excuses no failure to underflow
        (0.0, "1e-300", 1, 1 / UNIT),
        (math.inf, "1e400", 1, 0),
        (-math.inf, "1e400", 1, math.inf),
        (math.inf, "1e300", 1, math.inf),
        (math.nan, "1e-400", 1, math.inf),
        (1e-20, "0", 0, math.inf),
        (math.inf, "inf", 0, 0),
    ],
)
def test_units_of_error(value, exact, condition, units):
    assert judge((), value, Exact(exact, condition)).units == units


def test_the_rivals_miss_where_we_do_not(accuracy):
    sweeps = {sweep.result.name: sweep.result for sweep in accuracy.sweeps}
    assert all(result.passed for result in sweeps.values())
    printed = sweeps["wiener.life"].rivals[PRINTED]
    assert printed[0].error > 0.5  # at drift 1e-9
    assert printed[-1].units < 16
    # They are the same functions: SciPy is right in the easy middle of the range.
    for name in ("wiener.reliability", "first_passage.lifetime_density", "wiener.life"):
        errors = [s.error for s in accuracy.function(name).rivals[SCIPY] if s.normal]
        assert np.median(errors) < 1e-12


@pytest.mark.parametrize(
    ("symbols", "definition", "given", "right"),
    [
        (
            {"k": "positive", "c": "positive"},
            "integral(x*k*exp(-k*x), x, 0, c)",
            [],
            lambda k, c: special.gammainc(2, k * c) / k,
        ),
        (
            {"m": "real", "s": "positive"},
            "integral(x^2*exp(-(x - m)^2/(2*s^2))/(s*sqrt(2*pi)), x, -oo, oo)",
            [],
            lambda m, s: m * m + s * s,
        ),
        (
            {"p": "(0, 1)", "s": "real"},
            "s*Phi_inv(p)",
            ["s < p"],
            lambda p, s: s * special.ndtri(p),
        ),
        (
            {"n": "positive integer", "x": "real"},
            "sum(k*x, k, 1, n)",
            [],
            lambda n, x: x * n * (n + 1) / 2,
        ),
    ],
)
def test_a_formula_of_ones_own(symbols, definition, given, right):
    scope = parse_scope(symbols)
    conditions = [link for text in given for link in parse_chain(text, scope)]
    result = worked_out(right, definition, scope, conditions)
    assert result.passed and len(result.samples) == 4, result.summary()
    assert not worked_out(lambda *x: right(*x) * (1 + 1e-11), definition, scope, conditions).passed


@pytest.mark.parametrize("chance", ["1e-300", "0.01", "0.4999999", "0.5", "0.99"])
def test_the_precise_quantile(chance):
    with mp.workdps(300):
        score = precise(parse_expression(f"Phi_inv({chance})", parse_scope({})), {})
        assert abs(mp.ncdf(score) / mp.mpf(chance) - 1) < 1e-290


def test_a_definition_that_cancels():
    scope = parse_scope({"x": "(50, 600)"})

    def verified(definition):
        return worked_out(lambda x: np.exp(-x), definition, scope)

    assert verified("(1 + exp(-x)) - 1").passed
    assert verified("integral(exp(-x - x*y)*x, y, 0, oo)").passed
    assert "an integral of its own" in verified("1 - integral(exp(-x*y)*x, y, 0, 1)").summary()
