"""VTK's XML formats for unstructured grids and polygonal data, in any of their encodings."""

import base64
import lzma
import re
import zlib
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .raw import Block, RawMesh
from .vtk_cells import POLYDATA, Fields, blocks_of

_MOST_BYTES = 2_000_000_000


def read(data: bytes) -> RawMesh:
    return _Reader(data).mesh()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._appended, self._raw = b"", False
        if match := re.search(rb"<AppendedData([^>]*)>\s*_", data):
            self._appended, self._raw = data[match.end() :], b"raw" in match[1]
            data = data[: match.start()] + b"</VTKFile>"
        if b"<!ENTITY" in data:
            raise ValueError("it defines XML entities, which VTK does not write")
        self._root = root = ElementTree.fromstring(data)
        self._order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._header = self._type(root.get("header_type", "UInt32"))

    def mesh(self) -> RawMesh:
        points, blocks = np.empty((0, 3)), list[Block]()
        for piece in self._root.iter("Piece"):
            if (own := piece.find("Points/DataArray")) is None:
                continue
            blocks += [b._replace(nodes=b.nodes + len(points)) for b in self._blocks(piece)]
            points = np.vstack(
                [points, np.pad(xyz := self._array(own), [(0, 0), (0, 3 - xyz.shape[1])])]
            )
        return RawMesh(points, blocks)

    def _blocks(self, piece: ElementTree.Element) -> list[Block]:
        types, offsets, nodes = np.empty(0), np.zeros(1), np.empty(0)
        for name, code in {"Cells": 0, **POLYDATA}.items():
            if part := {k: v.ravel() for k, v in self._fields(piece, name).items()}:
                types = np.append(types, part.get("types", np.full(len(part["offsets"]), code)))
                offsets = np.append(offsets, part["offsets"] + len(nodes))
                nodes = np.append(nodes, part["connectivity"])
        whole = [array.astype(np.intp) for array in (types, offsets, nodes)]
        return blocks_of(
            whole[0],
            whole[1],
            whole[2],
            self._fields(piece, "CellData"),
            self._fields(piece, "PointData"),
        )

    def _fields(self, piece: ElementTree.Element, name: str) -> Fields:
        arrays = (
            a for a in piece.findall(f"{name}/DataArray") if a.get("type") not in ("String", "Bit")
        )
        return {array.get("Name", ""): self._array(array) for array in arrays}

    def _type(self, name: str) -> np.dtype[Any]:
        return np.dtype(name.lower()).newbyteorder(">" if self._order == ">" else "<")

    def _array(self, element: ElementTree.Element) -> Any:
        text = " ".join([element.text or "", *(child.tail or "" for child in element)])
        if element.get("format", "ascii") == "ascii":
            values = np.array(text.split(), dtype=float)
        else:
            appended = element.get("format") == "appended"
            source = (
                memoryview(self._appended)[int(element.get("offset", 0)) :]
                if appended
                else memoryview("".join(text.split()).encode())
            )
            values = np.frombuffer(
                self._bytes(source, appended and self._raw), self._type(element.get("type", ""))
            )
        return values.reshape(-1, int(element.get("NumberOfComponents") or 1))

    def _bytes(self, source: memoryview, raw: bool) -> bytes:
        """A header gives the size of the data, or of each of its compressed blocks."""
        width, compressor = self._header.itemsize, self._root.get("compressor")

        def part(start: int, size: int) -> tuple[bytes, int]:
            """So many bytes from this place in the source, and the place after them."""
            end = start + (size if raw else -(-size // 3) * 4)
            return (bytes(source[start:end]) if raw else base64.b64decode(source[start:end]))[
                :size
            ], end

        head, after = part(0, width)
        first = int(np.frombuffer(head, self._header)[0])
        if not compressor:
            apart = raw or source[after - 1] == ord("=")
            return part(after, first)[0] if apart else part(0, width + first)[0][width:]
        head, after = part(0, width * (3 + first))
        _, block, _, *sizes = np.frombuffer(head, self._header).tolist()
        if "LZ4" in compressor or first * block > _MOST_BYTES:
            raise ValueError("it is too large, or packed by LZ4. Save it with ZLib, or unpacked")
        packed, ends = part(after, sum(sizes))[0], np.cumsum(sizes, dtype=int)
        unpack: Any = lzma.LZMADecompressor if "LZMA" in compressor else zlib.decompressobj
        return b"".join(
            unpack().decompress(packed[end - size : end], max(block, 1))
            for size, end in zip(sizes, ends, strict=True)
        )
