"""Hold what we show as printed against the papers' texts, statement by statement."""

import re
from collections import Counter
from contextlib import suppress
from functools import cache

from wearproof.derivations.errors import InputError
from wearproof.derivations.formula.read.latex import parse_latex
from wearproof.derivations.formula.read.plain import parse_chain, parse_scope

FIRST, SECOND, POLISH = "first transcription", "second transcription", "Polish text"
_LABEL = r"(?:\(|\\tag\{)(\d+a?)[)}]\s*$"

# The papers' notation, in ours. No rule here or below changes a sign, a factor or a digit.
_THEIRS = {
    rf"(?:\\q?quad|,)?\s*{_LABEL}": "",
    r"\\(?:begin|end)\{(?:aligned|cases)\}|&|\\,|\\limits": " ",
    r"=\s*\\\\\s*=": "=",
    r"\+\s*\\\\\s*\+": "+",
    r"(\d),(\d)": r"\1.\2",
    r"\[(?:Pa|\\mu m|\\text\{\w+\})\]|\\text\{ (?:\[\w+\]|godzin)\}": "",
    r"((?:f|\\phi)\((?:x|t|\\eta))/": r"\1,",
    r"f\(t\)_\{z_g\}": "f(t)",
    r"u_\{p_\{bp\}\}": "u_p",
    r"_\{\\eta_(\w|\\delta)\}": r"_{\1}",
    r"\\eta_\{dop\\delta\}": r"\\eta_{dop,\\delta}",
    r"_\{\\(?:var)?(epsilon|beta)\}\^\*": r"^*_{\\\1}",
    r"\\varepsilon": r"\\epsilon",
    r"\\Theta": r"\\theta",
    r"\\theta_o": r"\\theta_0",
    r"\\partial ln": r"\\partial \\ln ",
    r"E\[(.+?)\]": r"E(\1)",
    r"\\dots,": "",
    r"^P\\\{.*?\\\} = (?=\\int)": "",
    r"t_\{i\+1\}": "t(i+1)",
    r"t_i\b": "t(i)",
    # A bar or a bracket with limits takes in the whole product before it.
    r"= (u\(z, ?t\) \\left\[ ?C.*?\\right\])_": r"= \\left[\1\\right]_",
    r"(?<=[=-]) +((?:C|u\(z)[^=|]*?)\\Big\|_": r" \\left[\1\\right]_",
    r"\]_\{(z_[dg])\}": r"]_{z=\1}",
}
# Differentials and indefinite integrals are no formulas, so D and I stand for them as factors.
_THEIR_CALCULUS = {r"\\int(?![_\w])": "I ", r"(?<![\\_a-z{])d(?=[uwty]\b|\\tau)": " D "}
_OURS = {
    r"^P\{.*?\} = (?=`)": "",
    r"\[`([^`]+)`\] from `(\w+)` to ∞": r"(limit(\1, z, oo) - at(\1, z, \2))",
    r"` \(limit": "`*(limit",
    r"`L` = ∏ (.*), …, (.*), for `k` from 0 to `n - 1`": r"L = product(\1, \2, k, 0, n - 1)",
    r"E\[(.+?)\]": r"E(\1)",
    r"`? ?∫ ": "*I*",
    r"(^|= )\*I": r"\1I",
    r"\bd`(\w+)(?:\(t\))?`": r"dd\1",
    r"` dd": "`*dd",
    r"`| months$| hours$|, called .*": "",
    r"\bdd?(u|w|t|y|tau)\b": r"D*\1",
    r"\bw\(t\)": "w",
}
# A substitution that is set out in a box, between two members of a chain.
_BOX = (
    r"(?:\\left[\[|]\s*\\begin\{array\}\{l\}|\\begin\{vmatrix\})"
    r"(.*?)\\end\{\w+\}(?: \\right[\]|])? ="
)


def _rewritten(text, rules):
    for old, new in rules.items():
        text = re.sub(old, new, text)
    return text


@cache
def versions(shared, paper):
    """The text of each version of a paper."""
    text = (shared / "papers" / f"{paper}.md").read_text("utf-8")
    if paper != "durability-2018":
        return {"": text}
    polish = text.index("$$", text.index("## References"))
    second = (shared / "papers" / f"{paper}-second-transcription.md").read_text("utf-8")
    return {FIRST: text[:polish], POLISH: text[polish:], SECOND: second}


@cache
def displays(text):
    """Each displayed formula with its label, if it has one."""
    text = re.sub(r"=\$\$\s*\$\$=", "=", text)  # one chain over two displays
    found = re.findall(r"\$\$(.+?)\$\$(\s*\(\d+\))?", text, re.DOTALL)
    labels = (re.search(_LABEL, formula + after) for formula, after in found)
    return [(label[1] if label else "", each[0]) for label, each in zip(labels, found, strict=True)]


@cache
def inline(text):
    prose = re.sub(r"(?s)\$\$.+?\$\$", "", text)
    return re.findall(r"\$([^$\n]+=[^$\n]+)\$", prose) + re.findall(r"(?m)^\w=\S+", prose)


def statements(formula):
    """A display may hold several, in rows, side by side, or in the box of a substitution."""
    formula = _rewritten(formula, _THEIRS)
    # One transcription has let the differentials slide into the exponents.
    formula = re.sub(r"\}\s+(d\\tau|dw)\}", r"}} \1", formula)
    parts = r"\\\\|\\q?quad|\\Rightarrow|\\diamond|\\bigstar|(?<=\}) {3,}(?=\\tau)"
    rows = " \\\\ ".join([re.sub(_BOX, "", formula), *re.findall(_BOX, formula)])
    return [each.strip(" ,.\n") for each in re.split(parts, rows) if each.strip(" ,.\n")]


def shown(entry):
    """The statements that the report shows as printed; none if it shows only words."""
    if not entry.printed:
        return [_rewritten(entry.text, _OURS)]
    if not re.match(r"[`∫]|P\{`", entry.printed) or entry.printed.startswith("`f(t)` is"):
        return []
    return [
        _rewritten(each, _OURS)
        for each in re.split(r" ⇒ |(?<=`)(?:,|;| and) (?=`\w+ =|`diff)", entry.printed)
    ]


def _factors(formula, power=1):
    if formula.op == "neg":
        return [("-", 1), *_factors(formula.args[0], power)]
    if formula.op in ("mul", "div"):
        left, right = formula.args
        return _factors(left, power) + _factors(right, power if formula.op == "mul" else -power)
    if formula.name == "1":
        return []
    return [((formula.op, formula.name, *map(_shape, formula.args)), power)]


def _shape(formula):
    """A formula as written, but for the order and the grouping of factors."""
    return frozenset(Counter(_factors(formula)).items())


def _members(links):
    return [_shape(links[0].left), *((link.op, _shape(link.right)) for link in links)]


def is_same(ours, theirs, scope):
    """Whether a statement in the plain syntax and one in LaTeX agree, member by member."""
    if ("exp" in ours) != bool(re.search(r"e\^|\\exp", theirs)):
        return False  # saves most of the parsing
    names = dict.fromkeys(["D", "I", "E(x)"], "real")
    used = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", ours)) - {"pi", "oo"}
    # A name that stands alone in the print, such as w, may be a function in the claim.
    scope = parse_scope(names | dict.fromkeys(used, "real"), {}, scope)
    if "=" not in ours:  # a line that states no relation
        ours, theirs = f"{ours} = 0", f"{theirs} = 0"
    mine = _members(parse_chain(ours, scope))
    for text in (theirs, _rewritten(theirs, _THEIR_CALCULUS)):
        with suppress(InputError):
            if _members(parse_latex(text, scope)) == mine:
                return True
    return False


def unmatched(entry, text):
    """What is shown as printed, but stands neither under its label nor in an unlabelled formula."""
    own = entry.equation.removesuffix("b")  # the label (29) is printed twice
    formulas = [formula for label, formula in displays(text) if label in (own, "")]
    theirs = [each for formula in (*formulas, *inline(text)) for each in statements(formula)]
    scope = entry.claim.scope
    return [ours for ours in shown(entry) if not any(is_same(ours, each, scope) for each in theirs)]
