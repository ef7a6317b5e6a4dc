"""What is likely to be typed next."""
