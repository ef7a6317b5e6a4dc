"""The operator's live page. It only follows the growing recording."""
