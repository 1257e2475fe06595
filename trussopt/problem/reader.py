"""Read a problem from a TOML or JSON file."""

import json
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import PathLike, read_text
from .model import Problem


def load_problem(path: PathLike) -> Problem:
    """Read a problem file: JSON if its name ends in .json, otherwise TOML."""
    path = Path(path)
    text = read_text(path)
    keys = parse_json(text, path) if path.suffix.lower() == ".json" else _parse_toml(text, path)
    return Problem._from_file(keys, str(path))


def _parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Mend that line; `trussopt init` writes a model."
        ) from None


def parse_json(text: str, path: Path) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise InputError(f"{path}: the key '{key}' is given twice. Remove one.")
            table[key] = value
        return table

    try:
        keys = json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}. Mend that line.") from None
    if not isinstance(keys, dict):
        raise InputError(f"{path}: the file holds no table of keys. Put the keys inside {{ }}.")
    return keys


def as_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, not a {type(problem).__name__}. "
            "Make one with trussopt.load_problem(path) or trussopt.Problem(...)."
        )
    return problem
