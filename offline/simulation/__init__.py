"""Runs without a person: typing rates, the demo, and flash patterns with their clock."""
