"""Turn pydantic's findings into messages that name the key, the cause and the fix."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel, ValidationError

from ..errors import InputError
from ..phrases import suggestion

Key = tuple[str | int, ...]

_MOST = 20
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "string_too_short": "some text",
    "list_type": "a list in [ ] (or, for tables, a heading in [[ ]])",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of at least {ge:g}",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of at most {le:g}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "literal_error": "{expected}",
}


class Complaint(NamedTuple):
    key: Key
    text: str


class ProblemError(InputError):
    """Everything found wrong with a problem, one finding a line."""

    def __init__(self, complaints: Sequence[Complaint], source: str | None = None) -> None:
        self.complaints = complaints
        lines = [located(complaint, source) for complaint in complaints[:_MOST]]
        if len(complaints) > _MOST:
            lines.append(f"... and {len(complaints) - _MOST} more.")
        super().__init__("\n".join(lines))


def located(complaint: Complaint, source: str | None) -> str:
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in complaint.key)
    return ": ".join(filter(None, (source, key.lstrip("."), complaint.text)))


def explain(error: ValidationError, root: type[BaseModel]) -> list[Complaint]:
    return [Complaint(found["loc"], _describe(dict(found), root)) for found in error.errors()]


def _describe(found: dict[str, Any], root: type[BaseModel]) -> str:
    kind, key, context = found["type"], found["loc"], found.get("ctx", {})
    if kind == "extra_forbidden":
        return f"unknown key. {suggestion(str(key[-1]), _table_at(root, key[:-1]).model_fields)}"
    if kind == "missing":
        return "this key is missing. Add it."
    if kind == "value_error":
        return str(context["error"])
    given = repr(found["input"])
    given = given if len(given) <= 60 else given[:57] + "..."
    if kind in _EXPECTED:
        return f"{given} will not do. Write {_EXPECTED[kind].format(**context)}."
    return f"{given} will not do. {found['msg']}."


def _table_at(table: type[BaseModel], key: Key) -> type[BaseModel]:
    for part in key:
        if isinstance(part, str):
            table = next(_tables_in(table.model_fields[part].annotation))
    return table


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)
