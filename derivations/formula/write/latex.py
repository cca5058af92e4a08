"""Write formulas as a person would, in LaTeX that needs amsmath and reads back equal."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import groupby

from ..claim import Relation, Scope
from ..expression import ONE, Expr, symbol
from ..names import LETTERS, spell
from ..operations import CONSTANTS, OPERATIONS

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_COMMANDS = {letter: f"\\{name}" for name, letter in LETTERS.items()} | {"∞": r"\infty"}
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
_OPERATORS = ("integral", "sum", "product", "limit", "diff")


class Precedence(IntEnum):
    SUM = 1
    SIGNED = 2  # starts with a minus
    PRODUCT = 3
    FACTOR = 4  # fine in a product, but not under an exponent
    ATOM = 5


def precedence(expr: Expr) -> Precedence:
    if expr.op in ("add", "sub"):
        return Precedence.SUM
    if expr.op == "mul":
        while expr.op == "mul":
            expr = expr.args[0]
        return Precedence.SIGNED if expr.op == "neg" else Precedence.PRODUCT
    if expr.op == "neg":
        return Precedence.SIGNED
    if expr.op == "number" and "e" in expr.name.lower():
        return Precedence.PRODUCT
    whole = not expr.args or expr.op in ("call", "abs", "Phi", "Gamma", "erf", "erfc")
    return Precedence.ATOM if whole else Precedence.FACTOR


def needs_brackets(parent: Expr, index: int) -> bool:
    """Whether an operand needs brackets, beyond those that a function's argument always has."""
    child = parent.args[index]
    level = precedence(child)
    match parent.op, index:
        case ("add" | "sub", 0):
            return not _open_variables(child).isdisjoint(parent.args[1].free_symbols)
        case ("mul", 0):
            return level == Precedence.SUM or bool(_open_variables(child))
        case ("add" | "sub" | "mul", 1) | ("neg" | "sum" | "limit" | "integral", 0):
            return level <= Precedence.SIGNED
        case ("product" | "diff", 0):
            return level <= Precedence.PRODUCT
        case ("pow", 0):
            return level < Precedence.ATOM
    return False


def _open_variables(expr: Expr) -> set[str]:
    """The variables of the operators that would reach over whatever is written after `expr`."""
    if expr.op in _OPERATORS:
        if expr.op == "diff" and _is_compact(*_differentiated(expr)):
            return set()
        inner = set() if needs_brackets(expr, 0) else _open_variables(expr.args[0])
        return {expr.args[1].name} | inner
    if expr.op in ("add", "sub"):
        return _open_variables(expr.args[0]) | _open_variables(expr.args[1])
    if expr.op in ("mul", "neg") and not needs_brackets(expr, len(expr.args) - 1):
        return _open_variables(expr.args[-1])
    return set()


def _differentiated(expr: Expr) -> tuple[Expr, list[str]]:
    variables = []
    while expr.op == "diff":
        variables.append(expr.args[1].name)
        expr = expr.args[0]
    return expr, variables


def _is_compact(body: Expr, variables: list[str]) -> bool:
    """Whether `body` may stand above the line. There, f(0) would mean the slope at 0."""
    return body.op == "call" and body.free_symbols.issuperset(variables)


def hoist_signs(expr: Expr) -> Expr:
    """Move a numerator's leading minus in front of its fraction."""
    expr = expr.with_args(*map(hoist_signs, expr.args))
    if expr.op == "div" and precedence(expr.args[0]) == Precedence.SIGNED:
        return -(_unsigned(expr.args[0]) / expr.args[1])
    return expr


def _unsigned(expr: Expr) -> Expr:
    return expr.args[0] if expr.op == "neg" else _unsigned(expr.args[0]) * expr.args[1]


def to_latex(formula: Expr | Relation, scope: Scope | None = None) -> str:
    """With a scope, a sequence such as `z(k)` is written with its index below."""
    if isinstance(formula, Relation):
        return chain_to_latex([formula], scope)
    return _Writer([formula], scope).write(hoist_signs(formula))


def chain_to_latex(links: Sequence[Relation], scope: Scope | None = None) -> str:
    writer = _Writer([side for link in links for side in (link.left, link.right)], scope)
    parts = [writer.write(hoist_signs(link.left)) for link in links[:1]]
    for link in links:
        parts += [_RELATIONS.get(link.op, link.op), writer.write(hoist_signs(link.right))]
    return " ".join(parts)


def name_to_latex(name: str) -> str:
    parts = spell(name)
    text = _word(parts.base)
    if parts.accent:
        text = f"\\{parts.accent}{{{text}}}"
    if parts.subscripts:
        text += "_{" + ",".join(map(_word, parts.subscripts)) + "}"
    above = [r"\prime"] * parts.prime + ["*"] * parts.star
    if parts.superscript:
        above.append(_COMMANDS.get(parts.superscript, rf"\mathrm{{{parts.superscript}}}"))
    if above:
        text += "^{" + " ".join(above) + "}"
    return rf"\Delta {text}" if parts.delta else text


def _command(op: str) -> str:
    return OPERATIONS[op].latex or rf"\operatorname{{{OPERATIONS[op].shown or op}}}"


def _word(text: str) -> str:
    return _COMMANDS.get(text, text) if len(text) == 1 or text.isdigit() else rf"\mathrm{{{text}}}"


def _bracket(text: str, left: str = "(", right: str = ")") -> str:
    tall = re.search(r"\\(frac|int|sum|prod|lim|left)", text)
    return rf"\left{left}{text}\right{right}" if tall else f"{left}{text}{right}"


class _Writer:
    def __init__(self, formulas: Sequence[Expr], scope: Scope | None) -> None:
        self.scope = scope or Scope()
        used = {node.name for formula in formulas for node in formula.walk()}
        self.taken = {*used, *self.scope.symbols, *self.scope.definitions}
        self.e_is_free = "e" not in self.taken

    def operand(self, parent: Expr, index: int) -> str:
        text = self.write(parent.args[index])
        return _bracket(text) if needs_brackets(parent, index) else text

    def write(self, expr: Expr) -> str:
        args = expr.args
        match expr.op:
            case "number":
                digits, _, power = expr.name.lower().partition("e")
                digits = re.sub(r"^\.", "0.", digits.rstrip("."))
                scale = "" if digits == "1" else rf"{digits} \times "
                return f"{scale}10^{{{int(power)}}}" if power else digits
            case "symbol":
                return name_to_latex(expr.name)
            case "oo":
                return r"\infty"
            case constant if constant in CONSTANTS:
                return _command(constant)
            case "add" | "sub":
                sign = "+" if expr.op == "add" else "-"
                return f"{self.operand(expr, 0)} {sign} {self.operand(expr, 1)}"
            case "neg":
                return f"-{self.operand(expr, 0)}"
            case "mul":
                return self.product(expr)
            case "div":
                return rf"\frac{{{self.write(args[0])}}}{{{self.write(args[1])}}}"
            case "pow":
                return self.power(expr)
            case "sqrt":
                return rf"\sqrt{{{self.write(args[0])}}}"
            case "abs":
                return rf"\left|{self.write(args[0])}\right|"
            case "floor" | "ceil":
                return rf"\left\l{expr.op} {self.write(args[0])} \right\r{expr.op}"
            case "Beta_inc" if "B" not in self.taken:
                return (
                    f"B_{{{self.write(args[0])}}}{_bracket(', '.join(map(self.write, args[1:])))}"
                )
            case "exp" if self.e_is_free and not args[0].has("div", "exp", *_OPERATORS):
                return "e" if args[0] == ONE else f"e^{{{self.write(args[0])}}}"
            case "diff":
                return self.derivative(expr)
            case "integral" | "sum" | "product" | "limit" | "at":
                return self.binder(expr)
            case "call" if self.is_sequence(expr.name):
                return f"{name_to_latex(expr.name)}_{{{self.write(args[0])}}}"
        head = name_to_latex(expr.name) if expr.op == "call" else _command(expr.op)
        if expr.op != "call" and head.lstrip("\\") in self.taken:  # its letter is a name here
            head = rf"\operatorname{{{(*OPERATIONS[expr.op].aliases, expr.op)[0]}}}"
        return head + _bracket(", ".join(map(self.write, args)))

    def is_sequence(self, name: str) -> bool:
        declared = self.scope.symbols.get(name)
        indexed = declared is not None and declared.parameters in (("i",), ("j",), ("k",))
        return indexed and not spell(name).subscripts

    def product(self, expr: Expr) -> str:
        left, right = self.operand(expr, 0), self.operand(expr, 1)
        mixed_number = re.search(r"(^|[ -])[\d.]+$", left) and re.match(r"\\frac\{[\d.]+\}", right)
        # Side by side, these would look like a differential or an increment.
        prefix = re.search(r"(?<![A-Za-z])(d|\\Delta|\\delta)(\^\{\d+\})?$", left)
        if right[0].isdigit() or mixed_number or prefix:
            return rf"{left} \cdot {right}"
        return rf"{left} \, {right}" if right.startswith(r"\mathrm") else f"{left} {right}"

    def power(self, expr: Expr) -> str:
        base, exponent = expr.args
        above = f"^{{{self.write(exponent)}}}"
        if base.op in _TRIGONOMETRIC and exponent.op == "number" and exponent.name.isdigit():
            return _command(base.op) + above + _bracket(self.write(base.args[0]))
        text = self.operand(expr, 0)
        if base.op in ("symbol", "call") and "^" in name_to_latex(base.name):
            text = _bracket(text)
        return text + above

    def derivative(self, expr: Expr) -> str:
        body, variables = _differentiated(expr)
        several = len(body.args) > 1 if body.op == "call" else len(body.free_symbols) > 1
        d = r"\partial" if several or len(set(variables)) > 1 else r"\mathrm{d}"
        above = d + (f"^{{{len(variables)}}}" if len(variables) > 1 else "")
        below = r" \, ".join(
            f"{d} {name_to_latex(name)}" if count == 1 else f"{d} {_repeated(name, count)}"
            for name, count in ((name, len(list(run))) for name, run in groupby(variables))
        )
        if _is_compact(body, variables):
            return rf"\frac{{{above} {self.write(body)}}}{{{below}}}"
        operand = self.operand(Expr("diff", (body, symbol(variables[0]))), 0)
        if body.has("call") and not body.free_symbols.issuperset(variables):
            operand = _bracket(self.write(body))
        return rf"\frac{{{above}}}{{{below}}} {operand}"

    def binder(self, expr: Expr) -> str:
        body = self.operand(expr, 0)
        variable, first, *rest = map(self.write, expr.args[1:])
        if expr.op == "integral":
            return rf"\int_{{{first}}}^{{{rest[0]}}} {body} \, \mathrm{{d}}{variable}"
        if expr.op == "at":
            return rf"\left. {body} \right|_{{{variable} = {first}}}"
        if expr.op == "limit":
            side = {"right": "^{+}", "left": "^{-}"}.get(expr.name, "")
            target = _bracket(first) if side and (expr.args[2].args or "^" in first) else first
            return rf"\lim_{{{variable} \to {target}{side}}} {body}"
        command = r"\sum" if expr.op == "sum" else r"\prod"
        return f"{command}_{{{variable} = {first}}}^{{{rest[0]}}} {body}"


def _repeated(name: str, count: int) -> str:
    text = name_to_latex(name)
    return f"{{{text}}}^{{{count}}}" if "^" in text else f"{text}^{{{count}}}"
