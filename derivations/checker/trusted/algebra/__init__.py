"""The two decision procedures that end a proof: normal forms, and signs."""
