"""pygame, imported quietly and with SDL set up for a lab. Import this only when it is needed."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
# SDL would turn SIGTERM into a window event, which nobody reads while a host waits.
os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
# Sizes and positions are real pixels, whatever scaling Windows applies to the desktop.
os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
# The Operator has the focus during a run: the first click must count, and minimise nothing.
os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")

import pygame
from pygame import freetype
from pygame._sdl2 import video

__all__ = ["freetype", "pygame", "video"]
