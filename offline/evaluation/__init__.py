"""What a model spells in recorded runs, and what to make of that."""
