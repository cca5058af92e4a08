"""Names and functions in LaTeX: where an argument ends, and what a superscript means."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from ..claim import Declaration
from ..expression import ONE, PI, Expr, apply, fresh_symbol, rational_value, symbol
from ..names import spell
from .context import ALIASES, BUILT_IN, built_in, check_count, derivative_order, nested_derivative
from .errors import Refusal
from .latex_cursor import starts_name, starts_operand
from .latex_names import Meaning, Written
from .latex_tokens import EXPECTATION, Token

if TYPE_CHECKING:
    from .latex import Reader

_INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
_INVERSES |= {"Phi": "Phi_inv", "erf": "erfinv"}
_GREEK = {"Φ": "Phi", "Γ": "Gamma"}
# By letter, number of arguments, and whether it has a subscript.
_BY_LETTER = {
    ("ψ", 1, False): "digamma",
    ("ψ", 1, True): "trigamma",
    ("ζ", 1, False): "zeta",
    ("γ", 2, False): "gamma_lower",
    ("Γ", 2, False): "gamma_upper",
    ("B", 2, False): "Beta",
    ("B", 3, False): "Beta_inc",
    ("B", 2, True): "Beta_inc",
    ("I", 2, True): "Beta_inc",
}
_ALWAYS_BRACKETED = ("Phi", "Phi_inv", "Gamma", "erf", "erfc", "erfinv", "min", "max")
_STATISTICS = ("E", "P", "Pr", "Var", "var", "Cov", "cov")
_WHERE_IT_ENDS = "brackets must show where the function's argument ends"


def named(reader: Reader) -> Expr:
    """A symbol, a constant or a function's value, with any superscript that it carries."""
    first = reader.next
    if first.kind == "function":
        reader.take()
        below, above = reader.scripts()
        if reader.context.parameters(first.text) and not below:
            return _declared(reader, Meaning(first.text, above), first)
        return _built_in(reader, first.text, below, above, first)
    written = reader.names.scan(reader)
    upright = first.kind == "word" and len(first.text) == 1
    meaning = reader.names.meaning(written)
    if meaning and not (upright and not reader.context.parameters(meaning.name)):
        _check_index(reader, written, meaning)
        return _declared(reader, meaning, first)
    if written.bare and written.base == "e":
        return apply("exp", reader.whole(written.above) if written.above else ONE)
    if written.bare and written.base == "π":
        return _raised(reader, PI, written.above)
    if (special := _special(reader, written)) is not None:
        return special
    name = _GREEK.get(written.base, written.base)
    if written.bare and name in BUILT_IN:
        return _built_in(reader, name, None, written.above, first)
    if written.bare and written.base == "d":
        cause = "`d` is not declared, and is no part of a derivative or of an integral here"
        raise Refusal(cause, first.position)
    if written.bare and written.base in _STATISTICS and reader.next.is_group("(", "[", r"\{"):
        raise Refusal(f"`{written.base}` is not declared; {EXPECTATION}", first.position)
    if upright and meaning:
        raise Refusal("an upright letter may be a unit; write a symbol in italics", first.position)
    if written.spelling() is None:
        cause = f'this subscript is no label; declare a sequence as "{written.plain()}(k)"'
        raise Refusal(cause, first.position)
    raise reader.context.undeclared(written.plain(), first.position, products=False)


def _special(reader: Reader, written: Written) -> Expr | None:
    """A special function by its usual letter, which is no declared name."""
    plain = replace(written, below=None)
    if not plain.bare or not reader.next.is_group("("):
        return None
    count = 1 + sum(part.is_(",", ";") for part in reader.next.parts)
    name = _BY_LETTER.get((written.base, count, bool(written.below)))
    if name is None or (name == "trigamma" and written.plain() != "psi_1"):
        return None
    arguments = reader.arguments(reader.take())
    if written.below and name == "Beta_inc":
        value = apply(name, reader.whole(written.below), *arguments)
        value = value / apply("Beta", *arguments) if written.base == "I" else value
    else:
        value = apply(name, *arguments)
    return _raised(reader, value, written.above)


def _check_index(reader: Reader, written: Written, meaning: Meaning) -> None:
    """Inside a sum over k, `x_k` must not be taken for a constant."""
    if written.below and not meaning.index and meaning.name not in reader.context.bound:
        letters = [token.text for token in written.below.parts if token.kind == "letter"]
        for index in reader.memory.indices:
            if spell(index).base in letters and len(letters) <= 2:
                example = f"{meaning.name.partition('_')[0]}({index})"
                cause = f'`{meaning.name}` is one symbol; declare a sequence as "{example}"'
                raise Refusal(cause, written.first.position)


def _raised(reader: Reader, value: Expr, exponent: Token | None) -> Expr:
    return value ** reader.whole(exponent) if exponent else value


def _declared(reader: Reader, meaning: Meaning, first: Token) -> Expr:
    name, exponent, order = meaning.name, meaning.exponent, meaning.derivatives
    context, at = reader.context, first.position
    bracketed = exponent and len(exponent.parts) == 1 and exponent.parts[0].is_group("(")
    if not context.parameters(name):
        if reader.next.is_group("(") and _has_several_arguments(reader.next):
            raise Refusal(f'`{name}` is not a function; declare one as "{name}(x, y)"', at)
        if exponent and bracketed and len(exponent.parts[0].parts) == 1:
            raise Refusal("this may be a label or a power; leave out the brackets", at)
        return _raised(reader, context.value(name, at), exponent)
    if exponent and bracketed:
        order, exponent = order + derivative_order(reader.whole(exponent), exponent.position), None
    if (
        meaning.index
        and not order
        and (variables := _derivative_index(reader, name, meaning.index))
    ):
        return _raised(reader, partial_derivative(reader, name, variables, at), exponent)
    indices = reader.arguments(meaning.index) if meaning.index else []
    if len(indices) >= len(context.parameters(name)):
        value = context.call(name, indices, at)
        reader.memory.sequences.setdefault(name, at)
    elif reader.next.is_group("("):
        if exponent and (rational_value(reader.whole(exponent)) or 0) < 0:
            raise Refusal("this may be an inverse or a reciprocal", exponent.position)
        arguments = reader.arguments(group := reader.take(), conditional=True)
        if len(arguments) == 1 and arguments[0].op in ("add", "sub"):
            reader.memory.called_on_sums.append((name, group.position))
        value = context.call(name, indices + arguments, at)
    elif reader.next.is_group("[", r"\{"):
        cause = rf"this may be the argument of `{name}` or a factor; write round brackets, or \cdot"
        raise Refusal(cause, reader.next.position)
    else:
        if not indices and set(context.parameters(name)) & set(reader.memory.indices):
            raise Refusal(bare_sequence(name), at)
        value = context.call(name, indices, at) if indices else context.value(name, at)
        reader.memory.bare_functions.add(name)
    return _raised(reader, _derivative(reader, value, order, at), exponent)


def bare_sequence(name: str) -> str:
    return f"`{name}` is a sequence, and alone it may be another quantity; give that another name"


def _has_several_arguments(group: Token) -> bool:
    """A comma between two numbers is more likely a decimal one."""
    triples = zip(group.parts, group.parts[1:], group.parts[2:], strict=False)
    return any(b.is_(",", ";") and not a.kind == c.kind == "number" for a, b, c in triples)


def _derivative_index(reader: Reader, name: str, index: Token) -> list[Expr]:
    """The variables in `u_{xx}`; none if the subscript holds arguments, as in `z_k`."""
    parameters = reader.context.parameters(name)
    own = {spell(each).base: each for each in parameters if reader.context.is_continuous(each)}
    letters = [own.get(part.text) if part.kind == "letter" else None for part in index.parts]
    following = reader.next.parts if reader.next.is_group("(") else ()
    given = bool(following) + sum(part.is_(",", ";", "|") for part in following)
    if None in letters or (len(letters) == 1 and given == len(parameters) - 1 > 0):
        return []
    if len(letters) == len(parameters) == 1:
        cause = (
            f"this may be a derivative or a term of a sequence; write \\frac, {name}({letters[0]})"
        )
        raise Refusal(f"{cause}, or declare `{letters[0]}` an integer", index.position)
    return [symbol(each) for each in letters if each]


def partial_derivative(reader: Reader, name: str, variables: list[Expr], position: int) -> Expr:
    """A derivative of the bare function `name`, at the point that brackets after it may give."""
    context = reader.context
    call = context.value(name, position)
    value = nested_derivative(call, variables)
    if not reader.next.is_group("("):
        reader.memory.bare_functions.add(name)
        return value
    point = reader.arguments(group := reader.take())
    if len(point) == 1 and point[0].args and rational_value(point[0]) is None:
        cause = r"this may be the derivative's argument or a factor; write \cdot, or |_{x=…}"
        raise Refusal(cause, group.position)
    check_count(name, len(point), len(call.args), group.position)
    moved = [(own, at) for own, at in zip(call.args, point, strict=True) if own != at]
    for index, (own, at) in enumerate(moved):
        if any(context.depends(at, later.name) for later, _ in moved[index + 1 :]):
            raise Refusal("write this derivative with bars of evaluation", group.position)
        value = apply("at", value, own, at)
    return value


def _derivative(reader: Reader, call: Expr, order: int, position: int) -> Expr:
    """f''(x): differentiate first, and only then put the argument in."""
    if not order:
        return call
    if len(call.args) > 1:
        raise Refusal(r"with several variables, write \partial to say which one", position)
    derivative_order(Expr("number", name=str(order)), position)
    context, (argument,) = reader.context, call.args
    (own,) = context.parameters(call.name)
    if own in context.scope.definitions or context.parameters(own):
        own = fresh_symbol(own, frozenset(context.names)).name
    arbitrary = (
        call.name in context.scope.symbols and argument.name not in context.scope.definitions
    )
    variable = argument if argument.op == "symbol" and arbitrary else symbol(own)
    value = nested_derivative(call.with_args(variable), [variable] * order)
    return value if variable == argument else apply("at", value, variable, argument)


def _built_in(
    reader: Reader, name: str, below: Token | None, above: Token | None, first: Token
) -> Expr:
    if below and name != "log":
        raise Refusal(f"`{name}` with a subscript is not supported", below.position)
    name, exponent = ALIASES.get(name, name), above and reader.whole(above)
    if above and exponent:
        value = rational_value(exponent)
        if value == -1 and name in _INVERSES:
            name, exponent = _INVERSES[name], None
        elif (value or 0) < 0 or above.parts[0].is_group("("):
            raise Refusal("put this exponent after the function, with brackets", above.position)
    if reader.next.is_group("(", "[", r"\{"):
        arguments = reader.arguments(reader.take())
        simple = not arguments[0].args or name in _ALWAYS_BRACKETED
        if reader.next.is_("^", "!") and not simple:
            cause = "this may apply to the argument or to the function's value; write brackets"
            raise Refusal(cause, reader.next.position)
    elif name in _ALWAYS_BRACKETED and name not in ("erf", "erfc"):
        cause = f"`{name}` is not declared, and as a function it needs its argument in brackets"
        raise Refusal(cause, first.position)
    else:
        arguments = [_loose_argument(reader)]
    result = built_in(name, arguments, first.position)
    if below:
        result /= apply("log", reader.whole(below))
    return result**exponent if exponent else result


def _loose_argument(reader: Reader) -> Expr:
    r"""The argument in `\sin 2\omega t`: one factor, or a number and symbols side by side."""
    first = reader.next
    value = reader.whole(reader.take()) if first.is_group("{") else reader.factor()
    goes_on = reader.peek(-1).is_("^") or (starts_name(reader.next) and not _ends_argument(reader))
    if first.braced and goes_on:  # the braces end it in the source, but not on the page
        raise Refusal(_WHERE_IT_ENDS, first.position)
    while _is_simple(first, value) and starts_name(reader.next) and not _ends_argument(reader):
        first, factor = reader.next, reader.factor()
        if first.space == "thin" or not _is_simple(first, factor):
            raise Refusal(_WHERE_IT_ENDS, first.position)
        value *= factor
    following = reader.next
    if following.is_("/", "^", "!") or (starts_operand(following) and not _ends_argument(reader)):
        raise Refusal(_WHERE_IT_ENDS, following.position)
    return value


def _is_simple(first: Token, value: Expr) -> bool:
    last = value.args[1] if value.op == "mul" else value
    base = last.args[0] if last.op == "pow" else last
    return not base.args and first.kind != "group"


def _ends_argument(reader: Reader) -> bool:
    token = reader.next
    return token.kind == "function" or (token.kind == "word" and token.text in BUILT_IN)


def root(reader: Reader, token: Token) -> Expr:
    *degree, radicand = map(reader.whole, token.parts)
    if not degree:
        return apply("sqrt", radicand)
    order = rational_value(degree[0])
    if order and order % 2 == 1 and not _is_nonnegative(reader, radicand):
        # An odd root of a negative number is real, though the power 1/3 is not.
        return apply("sign", radicand) * apply("abs", radicand) ** (1 / degree[0])
    return radicand ** (1 / degree[0])


def _is_nonnegative(reader: Reader, expr: Expr) -> bool:
    if expr.op == "symbol" and expr.name not in reader.context.bound:
        low = rational_value(reader.context.scope.symbols.get(expr.name, Declaration()).domain.low)
        return low is not None and low >= 0
    if expr.op in ("add", "mul", "div", "pow"):
        return all(_is_nonnegative(reader, arg) for arg in expr.args[: 1 + (expr.op != "pow")])
    return expr.op in ("number", "pi", "exp", "sqrt", "abs")


def is_literal_fraction(fraction: Token) -> bool:
    texts = ["".join(token.text for token in group.parts) for group in fraction.parts]
    return all(re.fullmatch("[0-9]+", text) for text in texts)
