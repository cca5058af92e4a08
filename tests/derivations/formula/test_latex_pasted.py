import tomllib
from pathlib import Path

import pytest

from wearproof.derivations.formula.read.errors import FormulaError
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_scope
from wearproof.derivations.formula.write.plain import chain_to_plain

FORMULAS = tomllib.loads(Path(__file__).with_name("pasted.toml").read_text("utf-8"))["formula"]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula["latex"][:40])
def test_a_pasted_formula_is_read_rightly_or_refused(formula):
    scope = parse_scope(dict.fromkeys(formula["names"].split(), "real"))
    if "reads" in formula:
        assert chain_to_plain(parse_latex(formula["latex"], scope)) == formula["reads"]
    else:
        with pytest.raises(FormulaError) as caught:
            parse_latex(formula["latex"], scope)
        assert caught.value.cause.startswith(formula["refused"])
