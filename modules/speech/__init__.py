"""Text to speech: what to say, the voices, and the process that speaks."""
