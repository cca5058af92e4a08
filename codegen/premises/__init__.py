"""Code for the shipped modules, from changed premises."""
