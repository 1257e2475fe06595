"""Where a problem came from, so that a message can name the file, the line and the key."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from .lines import Key, key_lines


class Complaint(NamedTuple):
    key: Key
    text: str


@dataclass
class Source:
    name: str = ""
    folder: Path = Path()
    """File names in the problem are relative to it."""
    text: str = ""
    keys: dict[str, Any] = field(default_factory=dict)
    """As they were written, before files are read and units converted."""
    origins: dict[Key, str] = field(default_factory=dict)
    """For keys that another file supplied: that file and its line."""
    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __eq__(self, other: object) -> bool:
        """Problems are equal whatever their sources."""
        return isinstance(other, Source)

    def path(self, name: str) -> Path:
        """A file that the problem names, with either kind of slash."""
        self.files.append(name)
        return self.folder / name.replace("\\", "/").replace("\0", "")

    def warn(self, key: Key, text: str) -> None:
        self.warnings.append(self.located(Complaint(key, text)))

    def located(self, complaint: Complaint) -> str:
        key = complaint.key
        prefixes = [key[:size] for size in range(len(key), 0, -1)]
        for prefix in prefixes:
            if prefix in self.origins:
                column = next((p for p in reversed(key[len(prefix) :]) if isinstance(p, str)), "")
                return ": ".join(filter(None, (self.origins[prefix], column, complaint.text)))
        line = next((f"line {self._lines[p]}" for p in prefixes if p in self._lines), "")
        return ": ".join(filter(None, (self.name, line, spelt(key), complaint.text)))

    @cached_property
    def _lines(self) -> dict[Key, int]:
        return key_lines(self.text)


def spelt(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")
