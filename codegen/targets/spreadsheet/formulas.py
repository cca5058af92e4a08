"""Trees as cell formulas, in the functions that Excel and LibreOffice share.

A spreadsheet differs from a programming language in three ways that matter here. It has no
infinity: an overflow is an error. It takes a difference below 2^-48 of its terms for 0, and
numbers that close for equal. And a formula cannot define a function, so what it lacks is written
out, with cells of its own.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence

from ....derivations.formula.claim import Relation
from ....derivations.formula.expression import INFINITY, Expr, rational_value
from ...special import fits, mills
from ..printing import ATOM, Printer, literal

TERM = "{row}"  # stands for the row, in a formula about each term of a sequence

_SAME = "sqrt exp abs sign min max erf erfc sin cos tan asin acos atan cosh acosh"
_BUILT_IN = {name: name.upper() for name in _SAME.split()} | {
    "log": "LN",
    "floor": "INT",
    "Phi": "NORMSDIST",
    "Phi_inv": "NORMSINV",
    "Gamma": "_xlfn.GAMMA",
    "log_Gamma": "GAMMALN",
}
_LONGEST = 1500  # characters of one part; Excel allows a formula 8192
_DEEPEST = 40  # brackets of one part; Excel allows 64 functions
_CHUNK = 6  # terms of a divided difference in one cell


def numeral(value: float) -> str:
    """Excel reads no number below the normal doubles, nor above 10^308."""
    if abs(value) < sys.float_info.min:
        return "0"
    if abs(value) >= 1e308:
        return f"(4*{numeral(value / 4)})"
    return literal(value).removesuffix(".0").upper()


def horner(coefficients: Sequence[float], x: str, start: str = "") -> str:
    """Highest power first. `start` is the total so far."""
    total = start
    for each in coefficients:
        term = ("-" if each < 0 else "+") + numeral(abs(each))
        total = f"({total}*{x}{term})" if total else f"({numeral(each)})"
    return total


def one_less(x: str) -> str:
    """1 - x in two steps, of which neither is taken for 0 when x is next to 1."""
    return f"((1023/1024-{x})+1/1024)"


class CellPrinter(Printer):
    """`cell(label, formula)` puts a part in a cell of its own, and gives its address."""

    def __init__(self, cell: Callable[[str, str], str], names: dict[str, str]) -> None:
        super().__init__(_BUILT_IN, "NA()", names=names, constants={})
        self.cell = cell

    def node(self, expr: Expr) -> tuple[str, int]:
        text, precedence = self._node(expr)
        if len(text) > _LONGEST or _depth(text) > _DEEPEST:
            return self.cell("a part", text), ATOM
        return text, precedence

    def _node(self, expr: Expr) -> tuple[str, int]:
        name = expr.name if expr.op == "call" else expr.op
        match expr.op, expr.args:
            case "number", _:
                return numeral(float(expr.name)), ATOM
            case "pi", _:
                return "PI()", ATOM
            case "pow", (base, exponent):
                return self._power(self.held(base), exponent), ATOM
            case "sub", (one, Expr("symbol") as x) if rational_value(one) == 1:
                return one_less(self.write(x)), ATOM
            case "sub", (Expr("symbol") as x, one) if rational_value(one) == 1:
                return f"(-{one_less(self.write(x))})", ATOM
        if name not in self.terms and (written := getattr(self, f"_write_{name}", None)):
            return f"({written(*map(self.held, expr.args))})", ATOM
        return super().node(expr)

    def held(self, formula: Expr | str, label: str = "a part") -> str:
        """An address or a number, for what is used more than once."""
        text = formula if isinstance(formula, str) else self.write(formula)
        is_short = re.fullmatch(rf"[A-Z]+(\d+|{re.escape(TERM)})|[\d.]+", text)
        return text if is_short else self.cell(label, text)

    def condition(self, relations: Sequence[Relation], *, exact: bool) -> str:
        """With `exact`, an input that is next to a number such as 1 is told from it."""
        tests = [self._test(each, exact) for each in relations]
        if "FALSE" in tests:
            return "FALSE"
        tests = [each for each in tests if each != "TRUE"] or ["TRUE"]
        return tests[0] if len(tests) == 1 else f"AND({','.join(tests)})"

    def _test(self, relation: Relation, exact: bool) -> str:
        op, left = relation.op, self.write(relation.left)
        if relation.right in (INFINITY, -INFINITY):
            holds = op == "!=" or op[0] == ("<" if relation.right == INFINITY else ">")
            if holds and relation.left.op != "symbol":
                return f"ISNUMBER({left})"
            return "TRUE" if holds else "FALSE"
        right, bound = self.write(relation.right), rational_value(relation.right)
        if exact and relation.left.op == "symbol" and bound and 1e-3 < abs(bound) < 1e3:
            return {
                "=": f"DELTA({left},{right})=1",
                "!=": f"DELTA({left},{right})=0",
                ">=": f"GESTEP({left},{right})=1",
                "<": f"GESTEP({left},{right})=0",
                "<=": f"GESTEP({right},{left})=1",
                ">": f"GESTEP({right},{left})=0",
            }[op]
        return f"{left}{op.replace('!=', '<>')}{right}"

    def _power(self, base: str, exponent: Expr) -> str:
        """In LibreOffice a power that underflows is an error."""
        if (whole := rational_value(exponent)) in (2, 3, 4):
            return f"({'*'.join([base] * int(whole or 0))})"
        power = self.held(exponent)
        underflow = f"IF({power}*LN(ABS({base}))<-700,0,NA())"
        return f"IFERROR(POWER({base},{power}),{underflow})"

    # Each of these takes addresses. Excel's own hyperbolic functions are not trusted near 0.

    def _write_expm1(self, x: str) -> str:
        series = "1"
        for order in range(11, 1, -1):
            series = f"(1+{x}/{order}*{series})"
        return f"IF(ABS({x})<0.1,{x}*{series},EXP({x})-1)"

    def _write_log1p(self, x: str) -> str:
        s = self.held(f"{x}/(2+{x})")
        series = "1/13"
        for order in range(11, 0, -2):
            series = f"(1/{order}+{s}*{s}*{series})"
        return f"IF(ABS({x})<0.1,2*{s}*{series},LN({one_less(f'(-{x})')}))"

    def _near_zero(self, x: str) -> str:
        return self.held(self._write_expm1(self.held(f"MAX(-2,MIN(2,{x}))")))

    def _write_sinh(self, x: str) -> str:
        grown = self._near_zero(x)
        return f"IF(ABS({x})<1,({grown}+{grown}/({grown}+1))/2,SINH({x}))"

    def _write_tanh(self, x: str) -> str:
        grown = self._near_zero(f"2*MAX(-1,MIN(1,{x}))")
        return f"IF(ABS({x})<1,{grown}/({grown}+2),TANH(MAX(-40,MIN(40,{x}))))"

    def _write_asinh(self, x: str) -> str:
        a = self.held(f"MIN(1,ABS({x}))")
        small = self._write_log1p(self.held(f"{a}+{a}*{a}/(1+SQRT(1+{a}*{a}))"))
        return f"SIGN({x})*IF({a}<1,{small},LN(ABS({x}))+LN(1+SQRT(1+1/{x}/{x})))"

    def _write_atanh(self, x: str) -> str:
        odds = self.held(f"2*ABS({x})/{one_less(f'ABS({x})')}")
        return f"SIGN({x})*{self._write_log1p(odds)}/2"

    def _write_ceil(self, x: str) -> str:
        return f"-INT(-{x})"

    def _write_geometric_mean(self, x: str, y: str) -> str:
        return f"SQRT({x})*SQRT({y})"

    def _write_hypot(self, x: str, y: str) -> str:
        most = self.held(f"MAX(ABS({x}),ABS({y}))")
        squares = "+".join(f"({each}/{most})*({each}/{most})" for each in (x, y))
        return f"IF({most}=0,0,{most}*SQRT({squares}))"

    def _write_cbrt(self, x: str) -> str:
        """A step of Newton's method makes up for the rounding of 1/3."""
        root = self.held(f"SIGN({x})*POWER(ABS({x}),1/3)")
        return f"IF({x}=0,0,(2*{root}+{x}/{root}/{root})/3)"

    def _write_erfinv(self, x: str) -> str:
        fit, r = fits.fit("QUANTILE_CENTRE"), self.held(f"0.180625-{x}*{x}/4")
        centre = f"{x}*({horner(fit.numerator, r)}/{horner(fit.denominator, r)})/2"
        tail = f"-SIGN({x})*NORMSINV({one_less(f'ABS({x})')}/2)"
        return f"IF(ABS({x})>0.85,{tail},{centre})/SQRT(2)"

    def _write_log_Phi(self, x: str) -> str:
        ratio = self._write_mills(self.held(f"ABS({x})"))
        near_one = self._write_log1p(self.held(f"-NORMSDIST(-MAX(-1,{x}))"))
        return f"IF({x}<-1,LN({ratio}/SQRT(2*PI()))-0.5*{x}*{x},{near_one})"

    def _write_erfcx(self, x: str) -> str:
        return f"SQRT(2/PI())*{self._write_mills(self.held(f'SQRT(2)*{x}'))}"

    def _mills_variable(self, x: str) -> str:
        return self.held(f"1-2*({x}/({x}+4))", "the variable of Mills' series")

    def _write_mills(self, x: str) -> str:
        series = horner(mills.coefficients(), self._mills_variable(x))
        return self.held(f"{series}/({x}+4)", "Mills' ratio")

    def _write_mills_slope(self, x: str, y: str) -> str:
        """Horner's rule gives the series at x, and its divided difference beside it."""
        u, other = self._mills_variable(x), self._mills_variable(y)
        series, total, difference = mills.coefficients(), "0", "0"
        for start in range(0, len(series), _CHUNK):
            chunk = series[start : start + _CHUNK]
            for count in range(len(chunk)):
                difference = f"({difference}*{other}+{horner(chunk[:count], u, total)})"
            difference = self.held(difference, "Mills' series: its divided difference so far")
            total = self.held(horner(chunk, u, total), "Mills' series so far")
        return f"({total}+(1+{other})*{difference})/({x}+4)/({y}+4)"


def _depth(text: str) -> int:
    depth = deepest = 0
    for bracket in re.findall(r"[()]", text):
        depth += 1 if bracket == "(" else -1
        deepest = max(deepest, depth)
    return deepest
