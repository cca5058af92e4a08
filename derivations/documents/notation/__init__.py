"""From a formula as people write it to its statements, before any name has a meaning."""
