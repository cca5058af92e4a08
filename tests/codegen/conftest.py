import pytest

from wearproof.codegen.accuracy.load import load
from wearproof.codegen.emit import render
from wearproof.codegen.recipe import Module
from wearproof.codegen.targets.tools import MissingTool
from wearproof.codegen.translate import translate
from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from wearproof.derivations.models.derivation import Derivation, Result, Step, Theory


@pytest.fixture(scope="session")
def define():
    """A theory whose results are mere definitions: `define({"x": "real"}, f="exp(x)")`."""

    def make(symbols, given=(), **formulas):
        scope = parse_scope(symbols)
        given = tuple(link for text in given for link in parse_chain(text, scope))
        steps = tuple(Step(name, "", Claim(scope, ()), "definition") for name in formulas)
        trees = {
            name: parse_expression(each, scope) if isinstance(each, str) else each
            for name, each in formulas.items()
        }
        results = tuple(
            Result(name, name, name, (), tree, scope, given, name) for name, tree in trees.items()
        )
        return Theory((Derivation("toy", "", "", "", scope, {}, steps, results),), {})

    return make


@pytest.fixture(scope="session")
def printed():
    """The source of some functions. Printing is under test here, so nothing is proved."""

    def make(theory, functions, target="python", summary="A toy."):
        return render([translate(theory, Module("toy", summary, functions))], target)

    return make


@pytest.fixture(scope="session")
def loaded(printed):
    """Those functions by name, each taking rows of arguments."""

    def make(theory, functions, target, **options):
        try:
            found = load(printed(theory, functions, target, **options), target)
        except MissingTool as error:
            pytest.skip(str(error))
        return {name.removeprefix("toy."): function for name, function in found.items()}

    return make
