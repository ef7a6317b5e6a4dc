"""The speller application."""
