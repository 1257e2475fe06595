"""Reading text in whatever encoding it was saved, and writing files whole or not at all."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .errors import InputError

PathLike = str | os.PathLike[str]

MOST_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_readable(path: Path, most: int) -> None:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", "no file can have this name")
        raise InputError(f"{path}: cannot read it: {cause}. Check the path.") from None
    if size > most:
        raise InputError(
            f"{path}: the file has {size / 1e6:,.0f} MB, and the limit is {most / 1e6:,.0f} MB. "
            "Check that it is the right file."
        )


def read_text(path: Path, warnings: list[str], most: int = MOST_BYTES) -> str:
    """The file's text, with plain line ends. A legacy code page adds to `warnings`."""
    check_readable(path, most)
    with path.open("rb") as file:
        data = file.read(most)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        # No file says which code page it is in. Keys and numbers are the same in all of them.
        text, line = data.decode("cp1252", "replace"), data.count(b"\n", 0, error.start) + 1
        warnings.append(
            f"{path}: line {line}: the text is not UTF-8, and is read as Windows-1252. If names "
            "look wrong, save the file as UTF-8."
        )
    if "\0" in text.rstrip("\0") or data.startswith(b"PK\x03\x04"):
        raise InputError(f"{path}: this is not a text file. Save it as plain text, or as CSV.")
    text = text.lstrip("\N{ZERO WIDTH NO-BREAK SPACE}").rstrip("\0\x1a")
    return re.sub("\r+\n|\r", "\n", text)


@contextmanager
def as_plain(path: Path, blank_lines: bool = True) -> Iterator[Path]:
    """For readers that trip on them: a copy without marks, odd line ends or trailing spaces.

    A binary file is left as it is, and so is text in a code page.
    """
    data = path.read_bytes()
    if data.startswith(tuple(mark for mark, _ in _MARKS)):
        data = data.decode(_encoding(data), "replace").encode()
    if b"\0" in data:
        yield path
        return
    lines = (line.rstrip() for line in data.removeprefix(codecs.BOM_UTF8).splitlines())
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, path.name)
        copy.write_bytes(b"".join(line + b"\n" for line in lines if line or blank_lines))
        yield copy


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows in a zero beside nearly every character.
    for half, name in ((data[1:200:2], "utf-16-le"), (data[0:200:2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return name
    return "utf-8"


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only if the block succeeds."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".trussopt-") as scratch:
            yield Path(scratch)
            for file in sorted(Path(scratch).iterdir()):
                file.replace(folder / file.name)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or folder}: cannot write there: {error.strerror}. "
            "Choose another place."
        ) from error


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` when the block succeeds."""
    target = Path(path)
    with staging(target.parent) as scratch:
        yield scratch / target.name


def check_writable(folder: Path) -> None:
    """Fail before a long solve rather than after it, and create nothing."""
    existing = next(
        place for place in (folder, *folder.absolute().parents) if os.path.exists(place)
    )
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        cause = "is read-only" if existing.is_dir() else "is a file"
        raise InputError(
            f"{folder}: cannot write there: {existing} {cause}. Choose another folder."
        )
