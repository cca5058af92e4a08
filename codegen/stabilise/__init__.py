"""Find forms of a formula that keep their digits in doubles. Nothing here is trusted."""
