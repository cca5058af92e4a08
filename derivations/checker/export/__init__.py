"""Proofs for a second system: statements and scripts for Coq, and its answer."""
