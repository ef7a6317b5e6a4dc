"""Reading text however it was saved, and writing files so that nothing is lost."""

from __future__ import annotations

import codecs
import contextlib
import os
import sys
import time
from pathlib import Path
from typing import BinaryIO, Callable, Iterable, Iterator, Union

from .encoding import decode_lines
from .errors import FileError
from .limits import MAX_TEXT_BYTES

PathLike = Union[str, "os.PathLike[str]"]

RECORDING_SUFFIXES = (".dat", ".edf")
PARTIAL_FILES = ".[0-9]*-" + "[0-9a-f]" * 8 + ".part"  # a wildcard for those of _partial

_REPLACE_PAUSES = (0.01, 0.04, 0.15, 0.4) if sys.platform == "win32" else ()
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turn the system's refusal to read ``path`` into a message for the user."""
    try:
        yield
    except FileNotFoundError:
        raise FileError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror or error
        raise FileError(f"{path}: cannot be read: {cause}.") from error


@contextlib.contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Turn the system's refusal to write ``path`` into a message for the user."""
    try:
        yield
    except OSError as error:
        raise FileError(
            f"{path}: cannot be written: {error.strerror or error}. Choose another place."
        ) from error


def read_text(path: PathLike, decode: Callable[[bytes], str] = decode_lines) -> str:
    """Return a text file's content with LF line ends, from any encoding that editors save.

    ``decode`` is for content that does not show its encoding.
    """
    with reading(path), open(path, "rb") as file:
        data = _read_bounded(path, file)
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4:
        if data[1] == data[3] == 0:
            encoding = "utf-16-le"
        elif data[0] == data[2] == 0:
            encoding = "utf-16-be"
    try:
        text = data.decode(encoding) if encoding else decode(data)
    except UnicodeDecodeError as error:
        raise FileError(
            f"{path}: byte {error.start} is not valid {error.encoding}. Save it again as UTF-8."
        ) from None
    if "\0" in text:
        raise FileError(f"{path}: holds binary data where text was expected. Is it the right file?")
    # Joined files carry byte-order marks inside, and DOS tools end a file with Ctrl-Z.
    return _with_lf(text.replace("\ufeff", "").rstrip("\x1a"))


def _with_lf(text: str) -> str:
    # CR CR LF is what a CRLF file becomes when it is written again in Windows' text mode.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _read_bounded(path: PathLike, file: BinaryIO) -> bytes:
    """Read in pieces, since a pipe does not tell its size."""
    size, data = os.fstat(file.fileno()).st_size, bytearray()
    while max(size, len(data)) <= MAX_TEXT_BYTES:
        piece = file.read(2**20)
        if not piece:
            return bytes(data)
        data += piece
    raise FileError(f"{path}: text files may have up to {MAX_TEXT_BYTES >> 20} MB.")


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any long work, an output that is an input or that cannot be written."""
    target = Path(path)
    with writing(path):
        if target.is_dir():
            raise FileError(f"{path}: is a folder. Give a file name.")
        if not target.parent.is_dir():
            raise FileError(f"{path}: the folder {target.parent} does not exist. Create it first.")
        if target.exists():
            if any(os.path.exists(given) and target.samefile(given) for given in inputs):
                raise FileError(f"{path}: is one of the inputs. Choose another output name.")
            if not target.is_file():
                raise FileError(f"{path}: is not an ordinary file. Choose another output name.")
            if target.suffix.lower() in RECORDING_SUFFIXES:
                raise FileError(f"{path}: a recording is never overwritten. Choose another name.")
        if not _is_writable(target.parent):
            raise FileError(f"{path}: the folder is read-only. Choose another place.")


def _is_writable(folder: Path) -> bool:
    """To ``os.access`` every folder on Windows is writable, so a file is made as well."""
    if not os.access(folder, os.W_OK):
        return False
    probe = _partial(folder)
    try:
        probe.touch()
    except PermissionError:
        return False
    with contextlib.suppress(OSError):
        probe.unlink()
    return True


def _partial(folder: Path) -> Path:
    return folder / f".{os.getpid()}-{os.urandom(4).hex()}.part"


def _replace(source: Path, target: Path) -> None:
    """Windows refuses while either file is open, as a new one briefly is in a virus scanner."""
    for pause in _REPLACE_PAUSES:
        with contextlib.suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that takes the place of ``path`` only once it is complete."""
    target = Path(os.path.realpath(path))
    temporary = _partial(target.parent)
    try:
        with writing(path):
            yield temporary
            with open(temporary, "rb+") as file:
                os.fsync(file.fileno())
            _replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_text(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    """Write ``text`` atomically, with its line ends as given."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(encoding))
