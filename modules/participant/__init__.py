"""A simulated person with an EEG cap, for trying a set-up and for tests."""
