"""Estimate derivatives, integrals, sums and limits, with errors that are not bounded."""
