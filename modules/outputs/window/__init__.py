"""Drawing the speller with pygame. Only ``settings`` can be imported without loading it."""
