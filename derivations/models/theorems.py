"""The textbook theorems that the derivations cite. They are taken on trust, not checked."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str


THEOREMS = {
    "taylor": Theorem(
        "Taylor's theorem",
        "A smooth function differs from its Taylor polynomial of degree n by a remainder that "
        "vanishes faster than the n-th power of the step.",
    ),
    "fourier_inversion": Theorem(
        "Fourier inversion",
        "A probability distribution is fixed by its Fourier transform. If the transform is "
        "integrable, the distribution has a density, which is the inverse transform.",
    ),
    "approximate_identity": Theorem(
        "Convergence to the Dirac delta",
        "Densities of mass 1 tend to the Dirac delta at a point if, for every neighbourhood of "
        "the point, the mass inside it tends to 1.",
    ),
    "uniqueness": Theorem(
        "Uniqueness for the diffusion equation",
        "A diffusion equation with constant coefficients has at most one non-negative solution "
        "with a given start and, on a half-line, given values on the boundary.",
    ),
    "leibniz": Theorem(
        "Differentiation under the integral sign",
        "An integral may be differentiated under the sign if, near each value of the parameter, "
        "the derivative of the integrand is bounded by one integrable function.",
    ),
    "substitution": Theorem(
        "Change of variable in an integral",
        "If a smooth map rises throughout an interval, the integral of a function of the map, "
        "times the map's derivative, is the integral of that function between the map's values "
        "at the ends.",
    ),
    "absorption": Theorem(
        "First passage as absorption",
        "The paths of a diffusion that have not yet touched a level have a density that obeys "
        "the diffusion's Fokker–Planck equation and vanishes at that level.",
    ),
    "bridge": Theorem(
        "The Brownian bridge",
        "Given where it starts and ends, a diffusion with constant coefficients has the same law "
        "whatever its drift, of either sign.",
    ),
    "normal_sum": Theorem(
        "Sums of independent normal variables",
        "A sum of independent normal variables is normal. Their means add, and so do their "
        "variances.",
    ),
    "student": Theorem(
        "Student's law for a linear model",
        "In a linear model with independent normal errors, the residual sum of squares over the "
        "true variance is chi-squared, and is independent of the fitted coefficients. A normal "
        "error that is independent of it, over its estimated deviation, follows Student's law.",
    ),
    "expectation": Theorem(
        "Linearity of expectation",
        "The expected value of a sum is the sum of the expected values, and constant factors "
        "come out.",
    ),
}
