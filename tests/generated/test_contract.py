"""Every target is held to one contract, at the same points, by the machinery of the build."""

from wearproof.codegen.accuracy.catalog import references
from wearproof.codegen.accuracy.verify import verify_target


def test_the_accuracy_contract(run, sources, target, accuracy):
    result = verify_target(sources, target, accuracy)
    assert result.failures() == []
    assert {each.name for each in result.functions} == set(references())


def is_telling(sample):
    return sample.normal and float(sample.exact) != 1 and sample.condition < 1e10


def test_most_points_have_a_value_worth_checking(accuracy):
    for function in accuracy.functions:
        telling = [s for s in function.samples if is_telling(s)]
        assert len(telling) >= len(function.samples) / 3, function.name
