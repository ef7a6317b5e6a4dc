"""Recordings in, models and findings out."""
