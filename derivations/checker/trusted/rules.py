"""Everything that a verdict takes on trust, in words. A verdict names the entries it used."""

PROOF_RULES = {
    "given": "The symbols lie in their domains, and what is given holds.",
    "functions": (
        "A given in which a function stands at its own parameter holds for all the values of that"
        " parameter that the other givens allow. If it is an equation, so do its derivatives."
    ),
    "definedness": "A claim is about the points at which both of its sides are defined.",
    "condition": "A side needs this in order to be defined. It is not shown, and so is listed.",
    "evaluation": "A part of a formula may be replaced by its value.",
    "algebra": (
        "Two formulas are equal if their difference reduces to the zero polynomial, using the laws"
        " of powers, logarithms and absolute values, the addition formulas of sine and cosine,"
        " `Phi(-x) = 1 - Phi(x)`, and the recurrences and special values in the table of"
        " operations, such as `Gamma(x + 1) = x*Gamma(x)`, each only where its conditions hold."
    ),
    "signs": (
        "The sign of a polynomial follows from those of its factors, its terms, its discriminant"
        " or its coefficients about a known bound. Roots, exp, log and Φ increase;"
        " `exp(x) >= 1 + x`; `1 - 1/x <= log(x) <= x - 1`. The table of operations bounds other"
        " functions. Ball arithmetic gives the sign of a constant."
    ),
    "cases": "A claim holds if it holds where some formula is positive, zero and negative.",
    "contradiction": "Nothing needs showing in a case that cannot occur.",
    "infinity": "`-oo` lies below every real value, and `oo` above.",
    "congruence": "A function has equal values at equal arguments.",
    "substitution": "A given equation may be solved for a symbol and substituted.",
    "generalisation": "What holds for every value of a symbol holds for a formula in its place.",
    "derivative": (
        "The sum, product and chain rules, and the table of derivatives, where the formula that"
        " they give is defined."
    ),
    "kink": (
        "A derivative, if there is one, is the limit of its difference quotients from either"
        " side. If those limits differ or are infinite, there is none."
    ),
    "intervals": "A claim holds on a range if it holds at some cuts, and between them.",
    "monotonicity": (
        "On an interval where its derivative keeps one sign, a function lies between its limits"
        " at the ends."
    ),
    "sides": "A limit exists if those from each side do, and agree.",
    "limit": (
        "A limit is read from the leading term of an expansion with a bounded remainder: Taylor's,"
        " Stirling's, or the asymptotic series of Φ, ψ or the incomplete gamma function."
    ),
    "integrand": "An integral from a lower end to a higher one depends only on what lies between.",
    "empty range": "An integral from a point to itself is 0.",
    "reversal": "Exchanging the ends of an integral changes its sign.",
    "adjoining ranges": "Sums and convergent integrals add over adjoining ranges.",
    "open form": (
        "An integral or a finite sum may stand without a closed form. It is linear, adds over"
        " adjoining ranges, and has the sign of its terms. An integral converges if its integrand"
        " is continuous on a closed range; otherwise, that it does is a condition."
    ),
    "antiderivative": (
        "If `diff(F(x), x) = f(x)` throughout an open interval, the integral of `f(x)` is the"
        " difference of the limits of `F(x)` at its ends."
    ),
    "change of variable": (
        "The integral of `f(x)` is that of `f(g(y))*abs(diff(g(y), y))`, if the slope of `g(y)`"
        " keeps one sign and it maps the new range onto the old. A limit may be taken along"
        " `exp(y)`, `Phi(y)` or a power of `y`."
    ),
    "gamma integral": (
        "`integral(x^(s - 1)*exp(-lambda*x^p), x, 0, oo) = Gamma(s/p)/(abs(p)*lambda^(s/p))`,"
        " for `lambda > 0` and `s/p > 0`. It may be differentiated by `s`. Over a part of the"
        " range, it is an incomplete gamma function."
    ),
    "beta integral": (
        "`integral(x^(p - 1)*(1 - x)^(q - 1), x, 0, 1) = Gamma(p)*Gamma(q)/Gamma(p + q)`, for"
        " `p > 0` and `q > 0`. Over a part of the range, it is an incomplete beta function."
    ),
    "fourier integral": (
        "`integral(exp(-lambda*x^2)*cos(omega*x + c), x, -oo, oo)"
        " = sqrt(pi/lambda)*exp(-omega^2/(4*lambda))*cos(c)`, for `lambda > 0`."
    ),
    "terms": "A sum or a product of a known number of terms is written out. It may have none.",
    "logarithms": "A product of positive terms is the exponential of the sum of their logarithms.",
    "linearity": (
        "Sums and convergent integrals are linear. A factor leaves a sum that may be empty only"
        " if it is defined there too."
    ),
    "leibniz": (
        "An integral over a finite range may be differentiated under the sign, if the integrand"
        " and its derivative are continuous there, ends included. The slope of a convergent"
        " integral by its end is the integrand, where that is continuous."
    ),
    "telescoping": (
        "The sum of `F(k + 1) - F(k)` is the difference of the values of `F(k)` at the ends."
    ),
    "series": (
        "The geometric, binomial, logarithmic and arctangent series inside their circles of"
        " convergence, the last two at the alternating end too; the series of exp, sin, cos, sinh"
        " and cosh; and the binomial theorem. Inside, they may be differentiated term by term."
    ),
    "zeta series": (
        "`sum(1/k^s, k, 1, oo) = zeta(s)` for `s > 1`, and the sums of its odd and its alternating"
        " terms."
    ),
}

REFUTATION_RULES = {
    "ball-arithmetic": (
        "Rational arithmetic is exact, and every Arb function returns a ball that contains the "
        "true value. `0^0 = 1`."
    ),
    "ball-integral": (
        "Arb's integrator encloses the integral of a bounded function over a finite range."
    ),
    "tail-bound": (
        "Far out, a formula is enclosed as `k + c*x^p*log(x)^m*exp(g)`, with balls for the "
        "constants and an enclosure of the same form for `g`, by the mean value theorem and the "
        "bounds of Stirling and Mills. A limit lies in that enclosure. Comparison with "
        "`x^p` bounds the tail of an integral or a sum, or shows that it diverges. So do waves "
        "that do not die down."
    ),
    "alternating-tail": (
        "If an amplitude falls steadily from `g` to zero, an alternating sum is at most `g` in "
        "size. With a wave of frequency `w`, a sum is at most `g/abs(sin(w/2))`, and an integral "
        "at most `2*g/abs(w)`."
    ),
    "bracketed-root": (
        "A continuous formula that changes sign across a ball is zero somewhere inside it."
    ),
    "exact-derivative": (
        "A derivative is worked out by the rules of the proofs, and evaluated at the witness. "
        "Under an integral or a series, it must be enclosed for a whole neighbourhood at once."
    ),
    "exact-value": (
        "A proof gives the exact value of an integral, a sum, a limit or a slope at the "
        "witness, or compares two constants."
    ),
    "principal-value": (
        "Where a side has no real value, a claim is false if its sides differ even with the "
        "principal complex values of roots, powers and logarithms."
    ),
    "rounding": (
        "A printed number stands for all that lies within half a unit of its last digit. It is "
        "reproduced by inputs that lie strictly inside theirs and in their domains, and "
        "contradicted if a ball around the formula's values misses it. A tie decides nothing."
    ),
}

RULES = PROOF_RULES | REFUTATION_RULES
