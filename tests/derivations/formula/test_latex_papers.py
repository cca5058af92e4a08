"""Every formula of the four papers is read rightly or refused clearly.

The papers' texts are not in the repository, so this runs only where they lie beside it.
`paper_readings.txt` holds each distinct reading, model-checked against the formula as typeset.
"""

import re
from collections import Counter
from pathlib import Path

from wearproof.derivations.formula.read import latex
from wearproof.derivations.formula.read.context import Context
from wearproof.derivations.formula.read.errors import FormulaError
from wearproof.derivations.formula.read.plain import parse_scope
from wearproof.derivations.formula.read.reading import read_chain, read_expression
from wearproof.derivations.formula.write.plain import chain_to_plain, to_plain

WEAR = """z t a b c P X X_norm X_nom Delta_t Delta_z z_d z_g z_i c_bar R_star t_star C w y x tau n m
j alpha beta epsilon gamma gamma_star Q_star a_star b_star T T_epsilon a_star_epsilon b_star_epsilon
a_star_beta b_star_beta t_star_epsilon t_star_beta z_epsilon z_bar theta_j W_0 X_bar X_bar_1 Z Z_0
Z_nom Delta_x_0 U(z,t) u(z,t) A(t) B(t) R(t) Q(t,z_d) f(t) theta(z,t) theta_0(z,t) theta_o(z,t)
theta_s(z,t) Theta(z,t) L(a,b,theta_j)"""
PUMPS = """t t_1 t_2 T_1 T_2 x tau eta eta_dop eta_gr Delta_eta Delta_tau m_a m_b sigma_a sigma_b
delta_dop u_p_bp P_bp p_w T_dop T_1v T_1p T_1_delta eta_dopv eta_dopp eta_dop_delta eta_grv eta_grp
eta_gr_delta t_1vp t_1pmax t_1_delta t_i m_i sigma_i p_tmax vartheta_vp delta_pt eta_gri m_ai m_bi
sigma_ai sigma_bi p(t) m_eta(t) sigma_eta(t) m_eta_v(t) sigma_eta_v(t) m_eta_p(t) sigma_eta_p(t)
m_eta_delta(t) sigma_eta_delta(t) eta_p(t) eta_v(t) eta_delta(t)"""

# The papers give one letter several meanings, so a formula that matches gets its own declarations.
OVERRIDES = {
    r"\{dz\}\{dt\}|dz/dt": "z(t)",
    r"z_(\{k|n|k)": "z(k) t(k)",
    r"Q\(t\)": "Q(t)",
    r"R\^\*\(t\)": "R_star(t)",
    r"w\(z": "w(z,t)",
    r"= u,?$|\\sqrt\{u\}": "u",
    r"t_\{i\+1\}": "t(i) i",
    r"\\eta\([tT]\)": "eta(t) T",
    r"f\(([xt]/|\\eta)": "f(x,eta)",
    r"\\eta_\{dop\}\(": "eta_dop(t)",
    r"\\eta_i": "eta_i t_r",
    r"^\\eta_i\(": "eta_i(t)",
    r"\\phi\(": "phi(eta,t)",
    r"[WZ]_\{\(t": "W(t) Z(t)",
}


def declarations(text, paper):
    heads = (PUMPS if paper.stem == "pumps" else WEAR).split()
    for pattern, extra in OVERRIDES.items():
        heads += extra.split() if re.search(pattern, text) else []
    if "t(i)" in heads:
        heads.remove("t_i")
    if "t(k)" in heads:
        heads.append("k")
    by_name = {head.partition("(")[0]: head for head in heads}
    return parse_scope({head: "integer" if head in "ik" else "real" for head in by_name.values()})


def formulas(shared):
    for paper in sorted((shared / "papers").glob("*.md")):
        text = paper.read_text("utf-8")
        for displayed, inline in re.findall(r"\$\$(.+?)\$\$|\$(.+?)\$", text, re.DOTALL):
            yield paper, "displayed" if displayed else "inline", (displayed or inline).strip()


def reading(text, scope):
    try:
        return chain_to_plain(read_chain(latex.read, text, Context(scope)))
    except FormulaError as error:
        if "states nothing" not in error.cause:
            raise
    return to_plain(read_expression(latex.read, text, Context(scope)))


def test_every_formula_is_read_rightly_or_refused_at_a_place(shared, repository):
    readings, counts = set(), Counter()
    for paper, kind, text in formulas(shared):
        try:
            readings.add(reading(text, declarations(text, paper)))
            counts[kind, "read"] += 1
        except FormulaError as error:
            assert 0 <= error.position <= len(text)
            assert str(error).endswith("^")
            counts[kind, "refused"] += 1
    expected = Path(__file__).with_name("paper_readings.txt").read_text("utf-8").splitlines()
    assert sorted(readings) == expected
    manual = (repository / "docs" / "audit-file.md").read_text("utf-8")
    for kind in ("displayed", "inline"):
        read, refused = counts[kind, "read"], counts[kind, "refused"]
        assert f"| {kind} | {read + refused} | {read} | {refused} |" in manual
