"""Where the speller's doings go: the window, loudspeaker, trigger box and other programs."""
