"""A seeded slice of `benchmarks/fuzz.py`, and each known fault put back to see that it is found."""

import signal
from fractions import Fraction

import pytest

from support.fuzzing import trials
from wearproof.derivations.checker.search.witnesses import rounded, support
from wearproof.derivations.checker.trusted.inference import context, derivatives, sums, ties
from wearproof.derivations.checker.trusted.points import region, rounding

pytestmark = [
    pytest.mark.slow,
    # The timer may stop a search just as one of its generators is closed.
    pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning"),
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a POSIX timer"),
]


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(trials, "SECONDS", 0.4)  # for slower machines


def test_a_seeded_slice_finds_nothing():
    results = [trials.trial(seed) for seed in range(600)]
    assert [result.fault for result in results if result.fault] == []
    borne_out = {result.kind for result in results if result.verdict == "proved" and result.points}
    assert borne_out >= {"algebra", "sum", "product", "diff", "limit", "integral", "rounding"}


def empty_sum(patch):
    patch(sums, "_unless_empty", lambda context, _: lambda relation, _: context.learn(relation))


def zero_base(patch):
    patch(context, "_NEEDS", dict.fromkeys((True, False), context.Need.NECESSARY))


def kink(patch):
    class Lenient:
        ESSENTIAL = NECESSARY = context.Need.NECESSARY
        SUFFICIENT = context.Need.SUFFICIENT

    patch(derivatives, "Need", Lenient)


def rounding_tie(patch):
    def closed(printed, exact=rounding.rounding_interval):
        low, high = exact(printed)
        return low - Fraction(1, 10**9), high + Fraction(1, 10**9)

    patch(rounding, "rounding_interval", closed)
    patch(rounded, "rounding_interval", closed)


def outside_the_domain(patch):
    patch(rounding, "possible_values", lambda printed, _: rounding.rounding_interval(printed))
    patch(rounding, "lies_inside", lambda *_: True)


def given_at_one_point(patch):
    patch(ties, "variables_of", lambda *_: frozenset())
    patch(region, "meant_everywhere", lambda _: ())


def tie_beyond_its_range(patch):
    patch(ties, "_insist_in_range", lambda *_: None)


def limit_through_poles(patch):
    patch(support, "_may_hide_spikes", lambda _: False)


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (empty_sum, trials.of_a_proof),
        (zero_base, trials.of_a_proof),
        (kink, trials.of_a_proof),
        (rounding_tie, trials.of_a_rounding),
        (outside_the_domain, trials.of_a_rounding),
        (given_at_one_point, trials.of_a_tied_witness),
        (tie_beyond_its_range, trials.of_a_tied_proof),
        (limit_through_poles, trials.of_a_wave),
    ],
)
def test_a_fault_that_is_put_back_is_found(monkeypatch, fault, kind):
    seeds = range(750 * (fault is empty_sum), 3000)  # the first 750 take long to show nothing
    with monkeypatch.context() as patched:
        fault(patched.setattr)
        seed = next((seed for seed in seeds if trials.trial(seed, kind).fault), None)
    assert seed is not None
    assert not trials.trial(seed, kind).fault
