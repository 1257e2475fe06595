"""result.json: writing it, and reading it back with every shape checked."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError
from .files import read_text, replacing
from .problem.model import Problem
from .problem.reader import parse_json
from .result import Result

FORMAT = 1

# The letters are sizes: n nodes, m members, k cases, d dimensions, e edges of the outline.
_ARRAYS: dict[str, tuple[type, str]] = {
    "nodes": (float, "nd"),
    "members": (int, "m2"),
    "areas": (float, "m"),
    "forces": (float, "km"),
    "displacements": (float, "knd"),
    "reactions": (float, "knd"),
    "loads": (float, "knd"),
    "fixed": (bool, "nd"),
    "outline": (float, "e2d"),
}
_NUMBER = (int, float)
_OTHERS: dict[str, tuple[type, ...]] = {
    "status": (str,),
    "objective": (str,),
    "value": _NUMBER,
    "volume": _NUMBER,
    "lower_bound": _NUMBER,
    "gap": _NUMBER,
    "cases": (list,),
    "candidates": (int,),
    "solver": (dict,),
    "warnings": (list,),
    "problem": (dict,),
}
_NULLABLE = ("lower_bound", "gap", "displacements")


def to_keys(result: Result) -> dict[str, Any]:
    keys: dict[str, Any] = {"format": FORMAT}
    for field in fields(result):
        value = getattr(result, field.name)
        keys[field.name] = value.tolist() if isinstance(value, np.ndarray) else value
    return keys | {"problem": result.problem.to_dict()}


def write(result: Result, path: Path) -> None:
    lines = (f'"{key}": {json.dumps(v, allow_nan=False)}' for key, v in to_keys(result).items())
    with replacing(path) as scratch:
        scratch.write_text("{\n  " + ",\n  ".join(lines) + "\n}\n", encoding="utf-8")


def read(path: Path) -> Result:
    if path.is_dir():
        path = path / "result.json"
    wanted = "Give the result.json that `trussopt design` wrote."
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: this is a problem file, not a result. {wanted}")
    keys = parse_json(read_text(path), path)
    version = keys.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: format: no format number, so this is not a result. {wanted}")
    if version > FORMAT:
        raise InputError(
            f"{path}: format: this result has the newer format {version}, and this trussopt reads "
            f"format {FORMAT}. Upgrade trussopt."
        )
    try:
        values = _checked(keys)
    except ValueError as error:
        raise InputError(f"{path}: {error}, so the file is damaged. Design it again.") from None
    values["problem"] = Problem._from_file(values["problem"], f"{path}: problem")
    return Result(**values)


def _checked(keys: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    sizes = {"2": 2}
    for key in (*_OTHERS, *_ARRAYS):
        if key not in keys:
            raise ValueError(f"{key}: the key is missing")
        if keys[key] is None and key in _NULLABLE:
            values[key] = None
        elif key in _ARRAYS:
            values[key] = _array(key, keys[key], sizes)
        elif isinstance(keys[key], _OTHERS[key]):
            values[key] = keys[key]
        else:
            raise ValueError(f"{key}: the value is of the wrong kind")
    if sizes["d"] not in (2, 3):
        raise ValueError("nodes: they are neither 2D nor 3D")
    if len(values["cases"]) != sizes["k"] or not all(isinstance(c, str) for c in values["cases"]):
        raise ValueError("cases: there is not one name for each list of forces")
    if not 0 <= values["members"].min() <= values["members"].max() < sizes["n"]:
        raise ValueError("members: one names a node that does not exist")
    if not (values["areas"] > 0).all():
        raise ValueError("areas: one is not positive")
    return values


def _array(key: str, value: Any, sizes: dict[str, int]) -> Any:
    kind, letters = _ARRAYS[key]
    if key == "outline" and value == []:
        return np.empty((0, 2, sizes["d"]))
    try:
        array: Any = np.array(value, dtype=kind)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{key}: it is not a table of numbers") from None
    expected = tuple(sizes.setdefault(a, n) for a, n in zip(letters, array.shape, strict=False))
    if array.ndim != len(letters) or array.shape != expected:
        raise ValueError(f"{key}: its size does not match the rest")
    if not np.isfinite(array).all():
        raise ValueError(f"{key}: it holds something that is not a number")
    return array
