"""Epochs as an HDF5 file for MATLAB, MNE and other tools. docs/export.md gives the layout."""

from .epochs import export_epochs, read_epochs

__all__ = ["export_epochs", "read_epochs"]
