"""A table of columns, written for a spreadsheet or a terminal."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from trussopt.base.formatting import printable

Columns = Mapping[str, Sequence[object]]


def write_csv(columns: Columns, path: Path) -> None:
    """Only text beyond ASCII gets the byte-order mark that Excel needs to read it."""
    text = io.StringIO()
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    path.write_bytes(text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))


def _inert(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def shown(cell: object) -> str:
    if cell is None:
        return ""
    return f"{cell + 0.0:.5g}" if isinstance(cell, float) else printable(str(cell))


def aligned(columns: Columns, most: int = 40) -> str:
    cells = [[printable(name), *map(shown, column[:most])] for name, column in columns.items()]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
    lines = ["  " + "  ".join(row) for row in zip(*padded, strict=True)]
    more = len(next(iter(columns.values()))) - most
    return "\n".join(lines + [f"  ... and {more:,} more rows"] * (more > 0))
