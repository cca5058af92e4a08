"""Formulas: the tree, the table of operations, and how they are read and written."""
