"""What a document means: which formulas define, which claim, and over which domains."""
