"""A causal neural language model, which runs in a process of its own."""
