"""Find points at which a claim fails."""
