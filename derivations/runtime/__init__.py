"""Workers, time limits and the cache."""
