"""The rules that a proof's steps apply."""
