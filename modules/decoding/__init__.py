"""From flashes and their scores to a belief over cells, and when to act on it."""
