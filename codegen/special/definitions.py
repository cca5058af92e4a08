"""What each special function means. Proofs use these definitions; targets supply the code."""

from ...derivations.formula.read.plain import parse_scope

SPECIAL = parse_scope(
    {},
    {
        "expm1(x)": "exp(x) - 1",
        "log1p(x)": "log(1 + x)",
        "geometric_mean(x, y)": "sqrt(x)*sqrt(y)",  # sqrt(x*y) could overflow
        "log_Phi(x)": "log(Phi(x))",
        "erfcx(x)": "exp(x^2)*erfc(x)",
        # Mills' ratio, and how steeply it falls from x to y.
        "mills(x)": "sqrt(2*pi)*exp(x^2/2)*Phi(-x)",
        "mills_slope(x, y)": "(mills(x) - mills(y))/(y - x)",
    },
).definitions

# Their series holds only here, so every call must be proved to pass no negative argument.
NONNEGATIVE_ONLY = ("erfcx", "mills", "mills_slope")
