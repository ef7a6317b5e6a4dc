"""Windows that leave the keyboard's focus with the program that is typed into."""

from __future__ import annotations

import contextlib
import ctypes
import logging
import os
from typing import Iterator

from ..sdl import pygame

log = logging.getLogger(__name__)

# A window that X11's window manager does not manage gets no focus, and lies above those it does.
_UNMANAGED = "SDL_X11_FORCE_OVERRIDE_REDIRECT"
_EXTENDED_STYLE, _NO_ACTIVATE = -20, 0x08000000  # Windows' GWL_EXSTYLE and WS_EX_NOACTIVATE


@contextlib.contextmanager
def opening_aside() -> Iterator[None]:
    """Under X11, a window that is opened meanwhile never takes the focus."""
    with contextlib.ExitStack() as stack:
        if pygame.display.get_driver() == "x11":
            if _UNMANAGED not in os.environ:
                os.environ[_UNMANAGED] = "1"
                stack.callback(os.environ.pop, _UNMANAGED)
            with contextlib.suppress(ImportError):  # typing itself then names what to install
                stack.enter_context(_focus_restored())
        yield


def refuse(window: pygame.Window) -> None:
    """Under Windows, keep a window that is still hidden from ever taking the focus."""
    driver = pygame.display.get_driver()
    if not (_never_activate(window) if driver == "windows" else driver in ("x11", "dummy")):
        log.warning(
            "TypeIntoPrograms: here the speller's window can take the focus. Click into the other "
            "program after Start, and do not click on the speller."
        )


@contextlib.contextmanager
def _focus_restored() -> Iterator[None]:
    """Where no window manager runs, SDL itself gives a new window the focus."""
    from Xlib import X, display

    with contextlib.closing(display.Display()) as screen:
        before = screen.get_input_focus().focus
        yield
        pygame.event.pump()
        if screen.get_input_focus().focus != before:
            screen.set_input_focus(before, X.RevertToParent, X.CurrentTime, lambda *error: True)
            screen.sync()


def _never_activate(window: pygame.Window) -> bool:
    """pygame tells a window's handle only from 2.5.8 on, so it is found by a title of its own."""
    user32 = vars(ctypes)["WinDLL"]("user32")
    user32.FindWindowW.restype = ctypes.c_void_p
    title = window.title
    window.title = f"{title} {os.getpid()}"
    handle = ctypes.c_void_p(user32.FindWindowW(None, window.title))
    window.title = title
    style = user32.GetWindowLongW(handle, _EXTENDED_STYLE)
    user32.SetWindowLongW(handle, _EXTENDED_STYLE, style | _NO_ACTIVATE)
    return bool(user32.GetWindowLongW(handle, _EXTENDED_STYLE) & _NO_ACTIVATE)
