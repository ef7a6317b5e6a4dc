"""The papers over people and conditions. See docs/papers.md."""
