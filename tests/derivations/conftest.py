import pytest

from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.read.plain import parse_chain, parse_scope

SCOPE = parse_scope(
    {
        **dict.fromkeys(("x", "y", "z", "g"), "real"),
        **dict.fromkeys(("a", "b", "t"), "positive"),
        "p": "(0, 1)",
        "k": "integer",
        "n": "positive integer",
        "f(x)": "real",
        "count(k)": "positive integer",
    }
)


@pytest.fixture(scope="session")
def stating():
    """Make a claim from its text and the texts of its conditions."""

    def claim(says, *given):
        conditions = tuple(link for text in given for link in parse_chain(text, SCOPE))
        return Claim(SCOPE, parse_chain(says, SCOPE), conditions)

    return claim
