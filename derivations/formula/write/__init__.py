"""Write formulas as plain text, LaTeX and MathML."""
