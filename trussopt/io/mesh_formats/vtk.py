"""VTK's legacy format, old and new, as text or binary: unstructured grids and polygonal data."""

import re
from typing import Any
from urllib.parse import unquote

import numpy as np

from ground_structures.arrays import Ints

from .raw import Cursor, RawMesh
from .vtk_cells import POLYDATA, Fields, blocks_of

_TYPES = {"float": "f4", "double": "f8", "char": "i1", "signed_char": "i1", "short": "i2"}
_TYPES |= {"int": "i4", "long": "i8", "vtkidtype": "i4", "long_long": "i8"}
_PARTS = dict(
    zip(("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"), POLYDATA.values(), strict=True)
)
_WIDTHS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
}
_END_OF_METADATA = re.compile(rb"\n[ \t\r]*\n|\Z")


def read(data: bytes) -> RawMesh:
    return _Reader(data).mesh()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._file = file = Cursor(data)
        if "vtk" not in file.line().lower():
            raise ValueError("its first line does not name VTK")
        file.skip_to(b"\n")  # the title, which may be blank
        file.order = ">" if file.line().upper() == "BINARY" else ""

    def mesh(self) -> RawMesh:
        points, types, parts = np.empty((0, 3)), None, dict[int, tuple[Ints, Ints]]()
        fields: dict[str, Fields] = {"": {}, "CELL_DATA": {}, "POINT_DATA": {}}
        now, count = fields[""], 0
        while words := self._words():
            key = words[0].upper()
            if key == "DATASET":
                if words[1].upper() not in ("UNSTRUCTURED_GRID", "POLYDATA"):
                    raise ValueError(f"it is a {words[1]}. Save it as an unstructured grid")
            elif key == "POINTS":
                points = self._array(int(words[1]), 3, words[2])
            elif key == "CELLS" or key in _PARTS:
                parts[_PARTS.get(key, 0)] = self._cells(int(words[1]), int(words[2]))
            elif key == "CELL_TYPES":
                types = self._file.numbers(int(words[1]), "i4")
            elif key in fields:
                now, count = fields[key], int(words[1])
            else:
                now |= self._attribute(key, words, count)
        codes = [code for code in (0, *POLYDATA.values()) if code in parts]
        sizes, nodes = (
            np.concatenate([[], *(parts[c][i] for c in codes)]).astype(np.intp) for i in (0, 1)
        )
        if types is None:
            types = np.repeat(codes, [len(parts[code][0]) for code in codes])
        offsets = np.append(0, np.cumsum(sizes))
        return RawMesh(
            points, blocks_of(types, offsets, nodes, fields["CELL_DATA"], fields["POINT_DATA"])
        )

    def _words(self) -> list[str]:
        file = self._file
        while (line := file.line()).upper() == "METADATA":
            match = _END_OF_METADATA.search(file.data, file.at - 1)
            file.at = match.end() if match else file.at
        return line.split()

    def _array(self, count: int, width: int, name: str) -> Any:
        name = name.lower()
        if name in ("string", "utf8_string"):
            return self._strings(count * width)
        if name == "bit" and self._file.order:
            packed = self._file.numbers(-(-count * width // 8), "u1").astype(np.uint8)
            return np.unpackbits(packed)[: count * width].reshape(count, width)
        if sized := re.fullmatch(r"vtktype(u?)(int|float)(\d+)", name):
            kind = f"{sized[1] or sized[2][0]}{int(sized[3]) // 8}"
        else:
            kind = _TYPES.get(name.removeprefix("unsigned_"), "i1" if name == "bit" else "")
        if not kind:
            raise ValueError(f"it has numbers of the unknown type '{name}'")
        return self._file.numbers(count * width, kind).reshape(count, width)

    def _strings(self, count: int) -> Any:
        """They are passed over. In binary, the top bits of a length say how long that length is."""
        file = self._file
        for _ in range(count):
            if not file.order:
                file.skip_to(b"\n")
                continue
            size = 8 >> (file.data[file.at] >> 6)
            length = int.from_bytes(file.data[file.at : file.at + size]) & (1 << 8 * size - 2) - 1
            file.at += size + length
        return np.empty((0, 2))

    def _cells(self, count: int, total: int) -> tuple[Ints, Ints]:
        """The size of each cell, and their nodes."""
        if self._file.peek().upper().startswith("OFFSETS"):
            offsets, nodes = (self._array(n, 1, self._words()[1]).ravel() for n in (count, total))
            return np.diff(offsets), nodes
        values, starts = self._file.numbers(total, "i4"), [0]
        listed = values.tolist()
        for _ in range(count - 1):
            starts.append(starts[-1] + 1 + listed[starts[-1]])
        return values[starts[:count]], np.delete(values, starts[:count])

    def _attribute(self, key: str, words: list[str], count: int) -> Fields:
        file = self._file
        if key == "FIELD":
            heads = (self._words() for _ in range(int(words[2])))
            return {
                unquote(h[0]): self._array(int(h[2]), int(h[1]), h[3]) for h in heads if len(h) > 3
            }
        if key == "SCALARS":
            if file.peek().upper().startswith("LOOKUP_TABLE"):
                file.line()
            return {unquote(words[1]): self._array(count, int([*words, "1"][3]), words[2])}
        if key in _WIDTHS:
            self._array(count, _WIDTHS[key], words[2])
        elif key == "TEXTURE_COORDINATES":
            self._array(count, int(words[2]), words[3])
        elif key in ("COLOR_SCALARS", "LOOKUP_TABLE"):
            rows = count if key == "COLOR_SCALARS" else 4
            self._array(rows, int(words[2]), "char" if file.order else "float")
        else:
            raise ValueError(f"it has the unknown section {key[:30]!r}")
        return {}
