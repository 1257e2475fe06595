"""A mesh as its file has it, and a cursor over a file that mixes text and binary numbers."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ground_structures.arrays import Floats, Ints

DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2, "polygon": 2}
DIMENSIONS |= dict.fromkeys(("tetra", "hexahedron", "wedge", "pyramid"), 3)
_LINE = re.compile(rb"\s*([^\n]*)\n?")


class Block(NamedTuple):
    """Cells of one kind, by their corners."""

    kind: str
    nodes: Ints
    names: tuple[str, ...] = ()
    """The groups that they are in."""
    number: int | None = None
    """That of a numbered group that they are in."""


@dataclass
class RawMesh:
    points: Floats
    blocks: list[Block]
    warnings: list[str] = field(default_factory=list)


class Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0
        self.order = ""
        """The byte order, while numbers are binary."""

    def line(self) -> str:
        """The next that is not blank; or nothing, at the end."""
        match = _LINE.match(self.data, self.at)
        assert match is not None
        self.at = match.end()
        return match[1].decode("utf-8", "replace").strip()

    def peek(self) -> str:
        before, text = self.at, self.line()
        self.at = before
        return text

    def skip_to(self, mark: bytes) -> None:
        """To just after it."""
        if (found := self.data.find(mark, self.at)) < 0:
            raise ValueError(f"it ends before {mark.decode('ascii', 'replace')}")
        self.at = found + len(mark)

    def numbers(self, count: int, kind: str) -> Any:
        """`kind` is a NumPy type, such as "f8"."""
        count, wide = int(count), float if kind[0] == "f" else np.int64
        if not 0 <= count <= len(self.data) - self.at:
            raise ValueError("it ends too soon")
        if self.order:
            values = np.frombuffer(self.data, self.order + kind, count, self.at)
            self.at += values.nbytes
            return values.astype(wide)
        reach = 32 * count + 64
        while len(words := self.data[self.at : self.at + reach].split(None, count)) <= count:
            if self.at + reach >= len(self.data):
                words.append(b"")
                break
            reach *= 4
        if len(words) <= count:
            raise ValueError("it ends too soon")
        self.at = min(self.at + reach, len(self.data)) - len(words[count])
        return np.array(words[:count], dtype=float).astype(wide)

    def number(self, kind: str) -> int:
        return int(self.numbers(1, kind)[0])
