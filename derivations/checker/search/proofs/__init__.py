"""Find the steps of a proof."""
