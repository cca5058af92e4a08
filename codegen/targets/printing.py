"""Print a tree as an infix expression, with its operations in exactly the order of the tree."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ...derivations.errors import InputError
from ...derivations.formula.claim import Relation
from ...derivations.formula.expression import PI, Expr, apply
from ...derivations.formula.write.plain import to_plain
from ..program import Routine
from ..special.definitions import SPECIAL

# Constants that are worked out once. Every runtime defines these names.
CONSTANTS = {
    PI: "PI",
    apply("sqrt", 2): "SQRT_2",
    apply("sqrt", 2 * PI): "SQRT_2PI",
    1 / apply("sqrt", 2 * PI): "NORMAL_PEAK",
}

_OPERATORS = {"add": ("+", 1), "sub": ("-", 1), "mul": ("*", 2), "div": ("/", 2)}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
_RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in _RECIPROCALS.items()}
SIGNED, ATOM = 3, 5


@dataclass
class Printer:
    """For languages that write powers as calls. A subclass may write more of the tree."""

    functions: Mapping[str, str]  # a function's name in formulas -> its name in the language
    infinity: str
    equality: str = "="  # what follows "=" or "!" in a comparison
    constant_prefix: str = ""
    names: dict[str, str] = field(default_factory=dict)  # symbol -> variable
    terms: dict[str, str] = field(default_factory=dict)  # sequence -> its term in a sum
    constants: Mapping[Expr, str] = field(default_factory=lambda: CONSTANTS)

    def write(self, expr: Expr, needed: int = 0) -> str:
        text, precedence = self.node(expr)
        return f"({text})" if precedence < needed else text

    def relation(self, relation: Relation) -> str:
        op = {"=": "=" + self.equality, "!=": "!" + self.equality}.get(relation.op, relation.op)
        return f"{self.write(relation.left)} {op} {self.write(relation.right)}"

    def node(self, expr: Expr) -> tuple[str, int]:
        """Its text, and how tightly that text binds."""
        if expr in self.constants:
            return self.constant_prefix + self.constants[expr], ATOM
        if expr.op in _OPERATORS:
            sign, level = _OPERATORS[expr.op]
            left, right = self.write(expr.args[0], level), self.write(expr.args[1], level + 1)
            return f"{left} {sign} {right}", level
        if expr.op in _RECIPROCALS:
            return self.node(1 / apply(_RECIPROCALS[expr.op], *expr.args))
        match expr.op:
            case "number":
                return literal(float(expr.name)), ATOM
            case "symbol" | "call" if expr.name in self.terms:
                return self.terms[expr.name], ATOM
            case "symbol":
                return self.names.get(expr.name, expr.name), ATOM
            case "euler_gamma":
                return self.node(Expr("number", name="0.57721566490153286"))
            case "Beta" if "Beta" not in self.functions:
                first, second, both = (
                    apply("Gamma", x) for x in (*expr.args, apply("add", *expr.args))
                )
                return self.node(first / both * second)
            case "oo":
                return self.infinity, ATOM
            case "neg":
                return "-" + self.write(expr.args[0], SIGNED + 1), SIGNED
            case "pow" if expr.args[1] == Expr("number", name="2"):
                return self.call("square", expr.args[0]), ATOM
        name = expr.name if expr.op == "call" else expr.op
        if name not in self.functions:
            return self.node(written_out(expr))
        return self.call(name, *expr.args), ATOM

    def call(self, function: str, *arguments: Expr) -> str:
        return f"{self.functions[function]}({', '.join(map(self.write, arguments))})"


def written_out(call: Expr) -> Expr:
    """A special function's definition, for a target that has no code of its own for it."""
    if call.op != "call" or call.name not in SPECIAL:
        name = call.name if call.op == "call" else call.op
        raise InputError(f"this target cannot compute {to_plain(call)}: it has no {name}")
    definition = SPECIAL[call.name]
    return definition.body.substitute(dict(zip(definition.parameters, call.args, strict=True)))


def literal(value: float) -> str:
    """The shortest text that gives this double in Python, C and JavaScript alike."""
    if not math.isfinite(value):
        raise InputError("a number in the formula is too large for a double")
    return repr(value).replace("e+", "e")


def safe(name: str, reserved: Collection[str]) -> str:
    return f"{name}_" if name in reserved else name


def variables(routine: Routine, reserved: Collection[str]) -> dict[str, str]:
    """A distinct variable for each symbol and named value."""
    names = {symbol: safe(name, reserved) for name, symbol in routine.arguments.items()}
    for name in filter(None, (routine.unknown, routine.length, *routine.values)):
        names[name] = fresh(name, {*reserved, *names.values()})
    return names


def fresh(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
