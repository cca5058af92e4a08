"""Find a function's arguments and its claimed value among a table's columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product

from ..derivations.errors import InputError
from ..tables.table import Table

# The papers' symbols. A column may also bear the name itself, in any case.
_SYMBOLS = {
    "time": ("t", "hours", "operating hours", "flight hours", "age"),
    "drift": ("b", "b*"),
    "diffusion": ("a", "a*", "σ²", "σ^2", "sigma^2", "sigma2", "sigma_squared"),
    "limit": ("z_d", "z_g", "eta_gr", "η_gr"),
    "wear": ("z",),
    "exponent": ("alpha", "α"),
    "reliability": ("R", "R*", "R_star", "P_bp"),
    "risk": ("Q", "Q*", "Q_star", "unreliability", "delta_dop"),
    "mean0": ("m_a",),
    "mean_rate": ("m_b",),
    "sd0": ("sigma_a", "σ_a"),
    "sd_rate": ("sigma_b", "σ_b"),
    "interval": ("tau", "τ"),
    "inspected_at": ("T_1", "T₁"),
    "reading": ("eta", "η"),
    "unreliability": ("Q", "risk"),
    "lifetime_density": ("f", "density"),
    "wear_density": ("u", "density"),
    "hazard": ("h",),
    "life": ("T",),
    "life_at_risk": ("life", "T"),
    "first_inspection": ("T_1", "T₁"),
    "alert_level": ("eta_dop", "η_dop"),
    "margin": ("Delta_eta", "Δη"),
    "next_interval": ("tau", "τ", "interval"),
}
_ANY_OUTPUT = ("claimed", "output", "result", "value")


def spellings(name: str) -> tuple[str, ...]:
    """The name, its symbols, and the name with a symbol, as in "Drift b"."""
    symbols = _SYMBOLS.get(name, ())
    return (name, *symbols, *(f"{name} {symbol}" for symbol in symbols))


def argument_columns(
    table: Table, arguments: Sequence[str], named: Mapping[str, str]
) -> dict[str, int]:
    found = {name: table.require(title) for name, title in named.items()}
    unnamed = [name for name in arguments if name not in found]
    for name in unnamed:
        advice = f"--column {name}=NAME, or give its value with --set {name}=VALUE"
        if others := [n for n in unnamed if n != name and table.find(*spellings(n)) is None]:
            advice += f"; likewise {', '.join(others)}"
        if name == "diffusion" and (sigma := table.find("sigma", "σ")) is not None:
            advice += f". It is the variance σ², so square {table.title(sigma)} if that holds σ"
        found[name] = table.require(*spellings(name), option=advice)
    for name, column in found.items():
        if (other := next(key for key in found if found[key] == column)) != name:
            raise InputError(
                f"{table.name}: column {table.header[column]!r} would be both {other} and {name}. "
                "Name each one's column with --column"
            )
    return {name: found[name] for name in arguments}


def output_column(table: Table, function: str, taken: Mapping[str, int], named: str | None) -> int:
    if named is not None:
        column = table.require(named)
        if column in taken.values():
            raise InputError(f"{table.name}: column {named!r} is an argument, not the output")
        return column
    names = (function, *spellings(function.partition(".")[2]), *_ANY_OUTPUT)
    for whole, name in product((True, False), names):
        if (found := table.find(name, whole=whole)) is not None and found not in taken.values():
            return found
    spare = [index for index in range(len(table.header)) if index not in taken.values()]
    if len(spare) == 1:
        return spare[0]
    if not spare:
        raise InputError(f"{table.name} has the arguments, but no column of values to compare")
    raise InputError(
        f"{table.name}: any of {', '.join(repr(table.header[index]) for index in spare[:12])} "
        "could hold the values to compare. Name the column with --output-column"
    )
