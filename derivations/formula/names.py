"""How a name is typeset: `sigma_a` is σₐ, `b_star` is b*, `c_bar` is c̄ and `Delta_t` is Δt."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

# Each name is also the LaTeX command for its letter.
LETTERS: dict[str, str] = dict(
    re.findall(
        r"(\S+) (\S)",
        "alpha α beta β gamma γ delta δ epsilon ϵ zeta ζ eta η theta θ iota ι kappa κ lambda λ "
        "mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ chi χ psi ψ omega ω "
        "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω "
        "varepsilon ε vartheta ϑ varrho ϱ varsigma ς varphi φ hbar ℏ ell ℓ",
    )
)
# Keyboards and fonts disagree on the shapes of a letter, so each pasted shape has the plain name.
PASTED = {letter: name.removeprefix("var") for name, letter in LETTERS.items()} | {
    "\N{MICRO SIGN}": "mu",
    "\N{INCREMENT}": "Delta",
    "\N{OHM SIGN}": "Omega",
    "ħ": "hbar",
}
ACCENTS = ("bar", "hat", "tilde", "dot", "ddot")
INFINITE = ("oo", "inf", "infty")  # as a subscript, each is ∞

_COMBINING = dict(zip("\u0304\u0302\u0303\u0307\u0308", ACCENTS, strict=True)) | {"\u0305": "bar"}
_SUBSCRIPTS = "₀-₉ₐₑₒₓₕ-ₜᵢᵣᵤᵥⱼ"
_LETTER = "A-Za-z" + "".join(PASTED)
NAME = f"[{_LETTER}][{_LETTER}0-9_{_SUBSCRIPTS}{''.join(_COMBINING)}]*"


@dataclass(frozen=True)
class Spelling:
    """The parts of a name, with Greek as Unicode letters."""

    base: str
    delta: bool = False
    accent: str = ""  # one of `ACCENTS`
    star: bool = False
    prime: bool = False
    superscript: str = ""
    subscripts: tuple[str, ...] = ()


def canonical(name: str) -> str:
    """Write a pasted name in ASCII: `σ₁` is `sigma_1` and `Δt` is `Delta_t`."""
    if name.isascii():
        return name
    name = re.sub(f"^([Δ∆δ])(?=[{_LETTER}])", r"\1_", name)
    name = re.sub(
        f"_?([{_SUBSCRIPTS}]+)", lambda m: "_" + unicodedata.normalize("NFKC", m[1]), name
    )
    return "".join(f"_{_COMBINING[c]}" if c in _COMBINING else PASTED.get(c, c) for c in name)


@cache
def spell(name: str) -> Spelling:
    head, *parts = [part for part in name.split("_") if part] or [name]
    markers = (*ACCENTS, "star", "prime", "sup")
    delta = head == "Delta" and bool(parts) and parts[0][0].isalpha() and parts[0] not in markers
    if delta:
        head = parts.pop(0)
    superscript = ""
    if "sup" in parts[:-1]:
        at = parts.index("sup")
        superscript, parts = parts[at + 1], parts[:at] + parts[at + 2 :]
    accent = next((part for part in parts if part in ACCENTS), "")
    star, prime = "star" in parts, "prime" in parts
    for marker in {accent, "star", "prime"}.intersection(parts):
        parts.remove(marker)
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, parts = numbered[1], [numbered[2], *parts]
    below = tuple("∞" if part in INFINITE else _letter(part) for part in parts)
    return Spelling(_letter(head), delta, accent, star, prime, _letter(superscript), below)


def _letter(part: str) -> str:
    return LETTERS.get(part, part)
