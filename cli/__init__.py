"""Argument parsing and printing: a file for each command."""
