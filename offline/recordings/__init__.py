"""The flashes, selections and epochs in recordings."""
