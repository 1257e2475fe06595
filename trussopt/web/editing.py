"""Changes to a problem's TOML that keep its comments, its layout and every other key."""

import re
import tomllib
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, Table

from trussopt.base.errors import InputError

_GONE = "trussopt-removed-table"
_HEADING = re.compile(rf"^\s*\[.*\n((?:\s*#.*\n|\s*\n)*)\s*{_GONE} = 1\n", re.MULTILINE)


def edited(text: str, changes: list[Any]) -> str:
    """Each change is [path, value]. None removes a key, and a position past the end appends."""
    try:
        for path, value in changes:
            document = tomlkit.parse(text if text.endswith("\n") or not text else f"{text}\n")
            _change(document, path, value)
            text = _HEADING.sub(r"\1", tomlkit.dumps(document))
            text = re.sub(r"(?m)^([^\s#].*\n)(?=\[)", r"\1\n", text) if len(path) <= 2 else text
        tomllib.loads(text)
    except (TOMLKitError, ValueError, TypeError, LookupError, AttributeError):
        raise InputError(
            "the file's text does not allow this change. Mend the text first."
        ) from None
    return text.lstrip("\n")


def as_toml(keys: dict[str, Any]) -> str:
    return edited("", [[[name], value] for name, value in keys.items() if value is not None])


def _change(holder: Any, path: list[Any], value: Any, depth: int = 0) -> None:
    key, *rest = path
    known = key < len(holder) if isinstance(key, int) else key in holder
    if rest and known:
        _change(holder[key], rest, value, depth + 1)
    elif value is not None:
        for part in reversed(rest):
            value = [value] if isinstance(part, int) else {part: value}
        item = _table(value) if isinstance(holder, AoT) else _item(value, depth == 0)
        if known or not isinstance(key, int):
            holder[key] = item
        else:
            if (
                isinstance(holder, Array)
                and isinstance(value, dict)
                and "#" not in holder.as_string()
            ):
                holder.multiline(True)
            holder.append(item)
    elif known and not rest:
        _remove(holder, key)


def _remove(holder: Any, key: Any) -> None:
    """The comments that end a table are about the next one, so only its heading and keys go."""
    item = holder[key]
    tables = list(item) if isinstance(item, AoT) else [item]
    if not tables or not all(isinstance(t, Table) and not t.is_super_table() for t in tables):
        del holder[key]
        return
    for table in tables:
        for name in list(table):
            del table[name]
        table[_GONE] = 1


def _table(keys: dict[str, Any]) -> Table:
    table = tomlkit.table()
    table.update({name: _item(value) for name, value in keys.items() if value is not None})
    return table


def _item(value: Any, top: bool = False) -> Any:
    if isinstance(value, dict):
        if top:
            return _table(value)
        inline = tomlkit.inline_table()
        inline.update({name: _item(each) for name, each in value.items() if each is not None})
        return tomlkit.value(f"{{ {inline.as_string()[1:-1]} }}") if inline else inline
    if not isinstance(value, list):
        return tomlkit.item(value)
    of_tables = bool(value) and all(isinstance(each, dict) for each in value)
    items: Any = tomlkit.aot() if top and of_tables else tomlkit.array()
    for each in value:
        items.append(_table(each) if top and of_tables else _item(each))
    return items if top and of_tables else items.multiline(len(items.as_string()) > 70)
