"""Following the signal without labels, while the user spells. docs/adaptation.md has the method."""
