"""The keys that a sweep varies: reading them from text, and setting them in a problem."""

import copy
import json
import re
import tomllib
from typing import Any

from trussopt.base.errors import InputError
from trussopt.base.formatting import suggestion

MOST_DESIGNS = 10_000
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?([^\W\d].*)?")
_PIECES = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*'|.)""", re.DOTALL)


def parse_variation(text: str) -> tuple[str, list[Any]]:
    """KEY=V1,V2,... where a value is written as in TOML, as bare text, or as START:STOP:COUNT."""
    key, equals, listed = text.partition("=")
    items, depth = [""], 0
    for piece in _PIECES.findall(listed):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and not depth:
            items.append("")
        else:
            items[-1] += piece
    if not equals or not key.strip() or not all(item.strip() for item in items):
        raise InputError(
            f"--vary {text}: a key or a value is missing. Write it like design.volume=1,2,4."
        )
    if any(re.match(r"0\d", item) for item in items):
        raise InputError(f"--vary {text}: commas separate values. Write numbers without them.")
    return key.strip(), [value for item in items for value in _values(item.strip(), text)]


def _values(item: str, text: str) -> list[Any]:
    if (match := _RANGE.fullmatch(item)) is None:
        try:
            value = tomllib.loads(f"value = {item}")["value"]
            return [json.loads(json.dumps(value, allow_nan=False))]
        except (ValueError, TypeError, RecursionError):
            return [item]
    start, stop, count = float(match[1]), float(match[2]), float(match[3] or 0)
    if not count.is_integer() or not 2 <= count <= MOST_DESIGNS:
        raise InputError(
            f"--vary {text}: a range is START:STOP:COUNT, with a whole COUNT from 2 to "
            f"{MOST_DESIGNS:,}. Write it like 1:2:5."
        )
    numbers = [float(f"{start + (stop - start) * i / (count - 1):.12g}") for i in range(int(count))]
    plain = [int(x) if x.is_integer() and abs(x) < 1e15 else x for x in numbers]
    return [f"{x} {match[4]}" if match[4] else x for x in plain]


def with_value(keys: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    """An entry of a list is named by its position, as [0] or .0, or by its `name`."""
    keys = copy.deepcopy(keys)
    *path, last = re.findall(r"[^.\[\]]+", key) or [key]
    table: Any = keys
    for part in path:
        place = _place(table, part, key)
        table = table.setdefault(place, {}) if isinstance(table, dict) else table[place]
    table[_place(table, last, key)] = value
    return keys


def _place(table: Any, part: str, key: str) -> Any:
    if isinstance(table, dict):
        return part
    if not isinstance(table, list):
        raise InputError(f"{key}: {table!r:.40} has no part '{part}'. Vary the whole value.")
    names = [entry.get("name") if isinstance(entry, dict) else None for entry in table]
    if part in names:
        return names.index(part)
    positions = [str(position) for position in range(len(table))]
    if part not in positions:
        hint = suggestion(part, [*(str(name) for name in names if name), *positions])
        raise InputError(f"{key}: the list has no entry '{part}'. {hint}")
    return int(part)
