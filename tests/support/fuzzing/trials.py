"""One seed makes one trial. It tells what became of its claim, and what is wrong with that."""

import signal
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from random import Random

from flint import arb, ctx, fmpq

from wearproof.derivations.checker.decide import decide, decide_rounded
from wearproof.derivations.checker.search.proofs.planner import ProofSearch
from wearproof.derivations.checker.trusted.check import prove
from wearproof.derivations.checker.trusted.proof import Statement
from wearproof.derivations.formula.claim import Claim
from wearproof.derivations.formula.expression import INFINITY
from wearproof.derivations.formula.read.plain import parse_chain, parse_expression, parse_scope
from wearproof.derivations.formula.write.plain import domain_to_plain, to_plain

from . import exact, grammar

SECONDS = 0.12  # of processor time, for one search
REALS = [fmpq(*q) for q in ((0, 1), (1, 1), (-1, 1), (1, 2), (2, 1), (-1, 2), (-2, 1), (7, 2))]
INTEGERS = [fmpq(n) for n in (0, 1, 2, -1, 3)]


@dataclass(frozen=True)
class Result:
    kind: str
    verdict: str
    points: int = 0  # at which the independent evaluation bore the verdict out
    fault: str = ""


class OutOfTime(BaseException):
    pass


def briefly(seconds, function, *arguments):
    """Its answer, or None if it runs out of time."""

    def stop(*_):
        raise OutOfTime

    before = signal.signal(signal.SIGVTALRM, stop)
    try:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
            return function(*arguments)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except OutOfTime:
        return None
    finally:
        signal.signal(signal.SIGVTALRM, before)


def truth(relation, point):
    """True, False, "undefined", or None if the evaluation cannot tell."""
    try:
        return exact.holds(relation, point)
    except exact.NoValue:
        return "undefined"
    except exact.CannotTell:
        return None


def edge_points(statement, most):
    symbols = statement.scope.symbols
    names = sorted(name for name, each in symbols.items() if not each.parameters)
    values = [
        [
            x
            for x in (INTEGERS if symbols[name].domain.integer else REALS)
            if all(truth(r, {name: x}) for r in statement.scope.domain_relations({name}))
        ]
        for name in names
    ]
    # The first values are the edges, so the points with the most of them come first.
    places = sorted(product(*map(enumerate, values)), key=lambda at: sum(i for i, _ in at))
    return [{name: x for name, (_, x) in zip(names, at, strict=True)} for at in places[:most]]


def described(statement):
    symbols = statement.scope.symbols.items()
    domains = ", ".join(f"{name} {domain_to_plain(each.domain)}" for name, each in symbols)
    return "; ".join([*map(to_plain, (statement.subject, *statement.given)), domains])


def held_against(kind, statement, functions=None):
    """The proof alone, with no numeric check behind it, against the values at the edges."""
    proof = briefly(SECONDS / 4 if kind == "algebra" else SECONDS, prove, statement, ProofSearch())
    if proof is None:
        return Result(kind, "no proof")
    count = 0
    for point in edge_points(statement, 8 if statement.subject.gap.has("integral") else 40):
        at = point | (functions or {})
        if not all(truth(fact, at) is True for fact in statement.given if not fact.gap.has("call")):
            continue
        found = truth(statement.subject, at)
        is_promised = found == "undefined" and all(
            each.right != INFINITY and truth(each, at) is True for each in proof.conditions
        )
        if found is False or is_promised:
            fault = f"{described(statement)}: proved, but {'undefined' if found else 'false'} at"
            return Result(kind, "proved", count, f"{fault} {point}")
        count += found is True
    return Result(kind, "proved", count)


@lru_cache(maxsize=1)
def subject(seed):
    random, found = Random(f"subject {seed}"), None
    while not found:
        found = briefly(SECONDS, grammar.subject, random)
    return found


def of_a_proof(random, seed):
    """Five seeds in a row share a formula, and state it differently."""
    statement = grammar.statement(random, *subject(seed // 5))
    op = statement.subject.left.op
    is_calculus = op in ("sum", "product", "diff", "limit", "integral")
    return held_against(op if is_calculus else "algebra", statement)


def of_a_rounding(random, _):
    """A line's range over an interval is known exactly."""
    slope, offset = random.choice((1, -1, 2)), random.choice((0, 1, 273))
    printed = random.choice(("25", "1.0", "0.50", "0.0"))
    half = Fraction(1, 2 * 10 ** len(printed.partition(".")[2]))
    low, high = Fraction(printed) - half, Fraction(printed) + half
    end = high - half * random.choice((-9, -9, 0, 1, Fraction(3, 2)))
    scope = parse_scope({"x": f"[-1000, {end}]"})
    digits = len(printed.partition(".")[2]) + random.choice((0, 0, 2))
    step = 2 * half * random.choice((-2, -1, 0, 0, 1, 2))
    shown = f"{float(slope * Fraction(printed) + offset + step):.{digits}f}"
    claim = Claim(scope, parse_chain(f"{slope}*x + {offset} = {shown}", scope))
    verdict = decide_rounded((claim, {"x": printed})).outcome.verdict
    least, most = sorted(slope * x + offset for x in (low, min(high, end)))
    room = Fraction(1, 2 * 10**digits)
    overlap = min(most, Fraction(shown) + room) - max(least, Fraction(shown) - room)
    is_wrong = {"proved": overlap <= 0, "refuted": overlap >= 0}.get(verdict)
    fault = f"{to_plain(claim.links[0])} with x = {printed} <= {end}: {verdict}"
    return Result("rounding", verdict, 1, fault if is_wrong else "")


TIED = parse_scope({"t": "nonnegative", "f(t)": "real", "w(t)": "real", "h(t)": "real"})


def tied_statement(random):
    body = random.choice(
        ["t^2", "1 - f(t)", "t*f(t)", "exp(-f(t))", "diff(f(t), t)", "sqrt(1 + t)"]
    )
    rate = random.choice(["diff(w(t), t)", "2*w(t)", "w(t + 1)"])
    other = random.choice(["w(t)", "h(t)", "diff(w(t), t)", "w(t + 1)", "w(t - 1)", "w(-t)"])
    scope = parse_scope({"t": "real", "f(t)": "real"}, {"w(t)": body, "h(t)": rate})
    value = to_plain(scope.expand(parse_expression(other, scope)))
    says = f"{other} = {value}{random.choice(['', '', ' + 1'])}"
    given = parse_chain(f"w(t) = {body}", TIED) + parse_chain(f"h(t) = {rate}", TIED)
    return Statement(*parse_chain(says, TIED), given, TIED)


def of_a_tied_proof(random, _):
    statement = tied_statement(random)
    functions = {"f": lambda t: arb(t + 1).sin()}
    for tie in statement.given:
        # A tie says nothing outside its domain, so there the function goes its own way.
        functions[tie.left.name] = lambda t, body=tie.right: (
            exact.value(body, functions | {"t": t}) + (t**4 if t < 0 else 0)
        )
    return held_against("ties", statement, functions)


def of_a_tied_witness(random, _):
    statement = tied_statement(random)
    outcome = decide(Claim(TIED, (statement.subject,), statement.given), thorough=False)
    if not outcome.witness:
        return Result("tied witness", outcome.verdict)
    functions = {
        head.partition("(")[0]: lambda t, body=body: exact.value(body, {"t": t})
        for head, body in outcome.witness.point.items()
        if "(" in head
    }
    places = [fmpq(1, 3), fmpq(2), fmpq(5)]
    is_wrong = any(truth(r, functions | {"t": t}) is False for r in statement.given for t in places)
    fault = f"{described(statement)}: the witness does not satisfy `given`"
    return Result("tied witness", "refuted", len(places), fault if is_wrong else "")


def of_a_wave(random, _):
    """However far out, a pole or a spike lies just beside a multiple of π/2."""
    wave = random.choice(["tan(x)", "1/sin(x)", "sin(x)", "1/(exp(-2*x) + cos(x)^2)"])
    scope = parse_scope({"x": "real"})
    (relation,) = parse_chain(
        f"limit({random.choice(['exp(-x)', '1/x^2'])}*({wave}), x, oo) = 0", scope
    )
    verdict = decide(Claim(scope, (relation,))).verdict
    with ctx.workprec(3000):
        places = [arb.pi() * n / 2 + arb(-600).exp() for n in (100, 101)]
        is_wild = any(abs(exact.value(relation.left.args[0], {"x": x})) > 1 for x in places)
    is_wrong = verdict in (("proved", "supported") if is_wild else ("refuted",))
    return Result("wave", verdict, 2, f"{to_plain(relation)}: {verdict}" if is_wrong else "")


TRIALS = {
    of_a_proof: 9700,
    of_a_rounding: 200,
    of_a_tied_proof: 80,
    of_a_tied_witness: 19,
    of_a_wave: 1,
}


def trial(seed, kind=None):
    random = Random(seed)
    return (kind or random.choices(list(TRIALS), list(TRIALS.values()))[0])(random, seed)
