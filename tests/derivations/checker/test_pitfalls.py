"""One test for each way in which a library has been seen to give a wrong answer."""

import subprocess
import sys

import pytest

from wearproof.derivations.checker.decide import decide
from wearproof.derivations.checker.outcome import Verdict
from wearproof.derivations.formula.write.plain import to_plain

PROVED, REFUTED = {Verdict.PROVED}, {Verdict.REFUTED}
TRUE = {Verdict.PROVED, Verdict.SUPPORTED}
DENSITY = "(1 + b*t)/(2*t*sqrt(2*pi*a*t))*exp(-(1 - b*t)^2/(2*a*t))"
NARROW = DENSITY.replace("a*", "1e-8*").replace("b*", "1e-4*")
ROOT = "((sqrt(a*g^2 + 4*b) {} g*sqrt(a))/(2*b))^2"
EQUATION = "(1 - b*{0})/sqrt(a*{0}) = g"

PITFALLS = {
    "simplify calls a small angle zero": ("180*acos(7823207/7823209)/pi = 0", REFUTED),
    "equals denies an identity": ("sqrt(5 + 2*sqrt(6)) = sqrt(2) + sqrt(3)", TRUE),
    "integrate hangs": (f"integral({DENSITY}, t, 0, oo) = 1", PROVED),
    "a primitive jumps": ("integral(1/(2 + cos(x)), x, 0, 2*pi) = 0", REFUTED),
    "a primitive skips a pole": ("integral(1/x^2, x, -1, 1) = -2", REFUTED),
    "erf and erfc do not cancel": ("erf(x) + erfc(x) - 1 = 0", PROVED),
    "substitution is sequential": ("at(x - y, x, y + 1) = 1", PROVED),
    "a derivative silently becomes zero": ("diff(t^2, t) = 0", REFUTED),
    "the right root": (EQUATION.format(ROOT.format("-")), PROVED),
    "the spurious root": (EQUATION.format(ROOT.format("+")), REFUTED),
    "samples in (0, 1) only": ("abs(x) = x", REFUTED),
    "an absolute tolerance": ("exp(-200*t - 100) = 0", REFUTED),
    "quadrature misses a peak": (f"integral({NARROW}, t, 0, oo) < 1e-400", REFUTED),
    "the peak is found": (f"integral({NARROW}, t, 0, oo) = 1", TRUE),
    "a tiny integral": ("integral(exp(-x^2), x, 20, oo) = sqrt(pi)/2*erfc(20)", PROVED),
    "a tiny integral, slightly off": (
        "integral(exp(-x^2), x, 20, oo) = 1.0001*sqrt(pi)/2*erfc(20)",
        REFUTED,
    ),
    "a divergent integral gets a value": ("integral(1/t, t, 0, 1) = 78.98", REFUTED),
}


@pytest.mark.parametrize(("says", "verdicts"), PITFALLS.values(), ids=PITFALLS)
def test_pitfall(stating, says, verdicts):
    assert decide(stating(says)).verdict in verdicts


def test_a_quotient_keeps_its_condition(stating):
    outcome = decide(stating("(x - y)/(x - y) = 1"))
    assert [to_plain(condition) for condition in outcome.conditions] == ["x - y != 0"]


def test_the_numeric_side_needs_no_sympy():
    # So neither SymPy's faults nor its choice of ground types can reach a witness.
    code = (
        "import sys; sys.modules['sympy'] = sys.modules['mpmath'] = None; "
        "import wearproof.derivations.checker.decide"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
