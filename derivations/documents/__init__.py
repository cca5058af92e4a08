"""Read audit files, have their claims decided, check their units and present the findings."""
