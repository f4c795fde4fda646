"""Find the full Steiner trees that a minimal tree needs, does without, or cannot combine."""
