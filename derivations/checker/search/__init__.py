"""Find proofs, witnesses and mends. A fault here can only cost a verdict."""
