"""Read formulas. Text is parsed, never evaluated."""
