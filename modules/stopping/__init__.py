"""When a selection may be made: a file for each rule."""
