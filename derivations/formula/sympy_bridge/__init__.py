"""Carry formulas to SymPy and back, node by node. No text is evaluated.

SymPy only proposes, so nothing here has to be trusted.
"""

from .functions import Phi, Phi_inv, Value, with_phi
from .reading import to_sympy
from .writing import Untranslatable, from_sympy

__all__ = ["Phi", "Phi_inv", "Untranslatable", "Value", "from_sympy", "to_sympy", "with_phi"]
