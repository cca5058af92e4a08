"""Rigorous values at a point, which confirm a witness or a rounding."""
