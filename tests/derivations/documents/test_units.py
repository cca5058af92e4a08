import pytest

from wearproof import InputError
from wearproof.derivations.documents.dimensions import base_words, parse_unit
from wearproof.derivations.documents.units import check_units
from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.read.plain import parse_chain, parse_scope

UNITS = {
    **dict.fromkeys(("z", "m_a", "sigma_a"), "wear"),
    **dict.fromkeys(("b", "c", "m_b", "sigma_b"), "wear/h"),
    **dict.fromkeys(("n", "alpha", "k"), "1"),
    "t": "h",
    "T": "month",
    "a": "wear^2/h",
    "q": "wear/h^alpha",
    "u(z, t)": "1/wear",
}
SCOPE = parse_scope(
    {name: {"unit": unit} for name, unit in UNITS.items()} | {"free": "real"},
    {"w(t)": "(z - b*t)/sqrt(a*t)"},
)


def units(text, given=None):
    conditions = parse_chain(given, SCOPE) if given else ()
    return check_units(Claim(SCOPE, parse_chain(text, SCOPE), conditions))


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("T = (z - m_a - k*sigma_a)/(m_b + k*sigma_b)", "h"),
        ("diff(u, t) = -b*diff(u, z) + a/2*diff(u, z, 2)", "1/(h*wear)"),
        ("integral(u(z, t), z, -oo, oo) = 1", "1"),
        ("u(z, t) = exp(-w(t)^2/2)/sqrt(2*pi*a*t)", "1/wear"),
        ("z = q*t^alpha", "wear"),
        ("log(t) - log(T) = alpha", "1"),
        ("exp(alpha*log(t))*q = z", "wear"),
        ("sum(k*t, k, 1, n) >= 0", "h"),
        ("limit(z/t, t, oo) = 0", "wear/h"),
        ("T = 63", "h"),
    ],
)
def test_consistent(text, unit):
    found = units(text)
    assert (found.status, found.problems) == ("consistent", ())
    assert parse_unit(found.unit) == parse_unit(unit)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("T = (z - m_a)/(m_b - k*sigma_a)", "`m_b` is in wear/h, but `k*sigma_a` is in wear"),
        ("a = c^2", "`a` is in wear^2/h, but `c^2` is in wear^2/h^2"),
        ("exp(-t) = k", "the argument of exp must be a pure number, but `-t` is in h"),
        ("k^t = k", "an exponent must be a pure number"),
        ("log(t) = k", "takes the logarithm of a quantity in h"),
        ("z = q*t^(alpha - 1)", "`z` is in wear, but"),
        ("u(t, z) = 1/z", "`t` is in h, but `z` is in wear"),
        ("w(z) = k", "but"),
        ("sum(t^k, k, 0, n) = k", "differ in unit"),
        ("t + 1 = T", "`t` is in h, but `1` is a pure number"),
        ("z = t" + " + t" * 30, "`z` is in wear, but the right side is in h"),
    ],
)
def test_mismatch(text, problem):
    found = units(text)
    assert found.status == "mismatch"
    assert problem in found.problems[0]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("sqrt(t^(alpha - 1))/t^alpha > 0", "1/h^(alpha/2 + 1/2)"),
        ("z/z^(2*n/3) > 0", "wear^(1 - 2*n/3)"),
        ("product(1/z, k, 0, n - 1) > 0", "1/wear^n"),
    ],
)
def test_a_symbolic_power_is_written_tidily(text, unit):
    assert units(text).unit == unit


def test_a_condition_is_checked_too():
    assert units("z = z", "z > t").status == "mismatch"


def test_an_exponent_fixed_by_a_condition_raises_no_false_alarm():
    assert units("z = q*t", "alpha = 1").status == "unchecked"


def test_a_symbol_without_a_unit_leaves_the_claim_unchecked():
    assert units("z = free*t").status == "unchecked"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("N m", "kg*m^2/s^2"),
        ("kWh", "J"),
        ("µm/month", "velocity"),
        ("W/(m·K)", "kg m s⁻³ K⁻¹"),
        ("MPa*sqrt(m)", "N/mm^1.5"),
        ("Ω", "V/A"),
        ("%", "1"),
        ("cycles", "cycle"),
    ],
)
def test_one_dimension_in_two_spellings(text, same):
    assert parse_unit(text) == parse_unit(same)


@pytest.mark.parametrize(("text", "other"), [("ms", "m s"), ("min", "m"), ("cycle", "1")])
def test_different_dimensions(text, other):
    assert not parse_unit(text).fits(parse_unit(other))


@pytest.mark.parametrize("text", ["W/m K", "m + s", "m^", "(m"])
def test_a_bad_unit(text):
    with pytest.raises(InputError, match="unit"):
        parse_unit(text)


def test_a_volume_is_written_in_the_declared_unit():
    assert parse_unit("mg*h/L").text(base_words(["mg/L", "h"])) == "mg*h/L"
    assert parse_unit("L").text(base_words(["L", "cm"])) == "cm^3"
