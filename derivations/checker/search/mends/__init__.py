"""Find small changes that may put a claim right."""
