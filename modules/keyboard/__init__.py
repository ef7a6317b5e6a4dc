"""The menus of cells, and what selecting a cell does to the text."""
