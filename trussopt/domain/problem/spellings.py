"""Names that differ only in letter case, spaces or Unicode form are one name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from trussopt.base.errors import Diagnostic, Key
from trussopt.base.formatting import folded

from .source import Source


class Spellings:
    def __init__(self, known: Iterable[str], warnings: list[str]) -> None:
        self._known: dict[str, dict[str, None]] = defaultdict(dict)
        self._warnings, self._told = warnings, set[str]()
        for name in known:
            self._known[folded(name)][name] = None

    def of(self, name: Any, place: str, new: bool = False) -> Any:
        """The one known name that it spells, or else itself. A `new` one becomes known."""
        if not isinstance(name, str):
            return name
        alike = self._known[folded(name)]
        if new and not alike:
            alike[name] = None
        if name in alike or len(alike) != 1:
            return name
        known = next(iter(alike))
        if name not in self._told:
            self._told.add(name)
            self._warnings.append(
                f"{place}: '{name}' is taken as '{known}'. Spell them alike.".removeprefix(": ")
            )
        return known


def with_one_spelling(keys: dict[str, Any], source: Source) -> dict[str, Any]:
    """Each reference to a case, node or member, spelt as its definition is.

    Nothing is validated.
    """
    truss = keys["truss"] if isinstance(keys.get("truss"), dict) else {}
    cases = [case.get("name") for case in _listed(keys.get("load_cases")) if isinstance(case, dict)]
    known = {"case": cases, "node": truss.get("node_ids"), "member": truss.get("member_ids")}
    names = {noun: [n for n in _listed(each) if isinstance(n, str)] for noun, each in known.items()}
    source.warnings += map(source.located, _near_twins(cases))
    spellings = {noun: Spellings(each, source.warnings) for noun, each in names.items() if each}

    def spelt(noun: str, name: Any, key: Key) -> Any:
        if noun not in spellings or name in exact[noun]:
            return name
        return spellings[noun].of(name, source.located(Diagnostic(key, "")))

    def walk(value: Any, key: Key) -> Any:
        if isinstance(value, dict):
            if key[-1:] == ("factors",):
                renamed = {spelt("case", name, key): factor for name, factor in value.items()}
                return renamed if len(renamed) == len(value) else value
            return {name: walk(each, (*key, name)) for name, each in value.items()}
        if isinstance(value, list | tuple) and key[-1] not in ("nodes", "polygon", "catalogue"):
            return [walk(each, (*key, index)) for index, each in enumerate(value)]
        if isinstance(value, str) and (key[-1] == "node" or key[:2] == ("truss", "members")):
            return spelt("node", value, key)
        return (
            spelt("member", value, key)
            if isinstance(value, str) and key[::2][:2] == ("groups", "members")
            else value
        )

    exact = {noun: set(each) for noun, each in names.items()}
    return dict(walk(keys, ())) if spellings else keys


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _near_twins(cases: list[Any]) -> Iterator[Diagnostic]:
    first: dict[str, str] = {}
    for index, name in enumerate(cases):
        if isinstance(name, str) and (other := first.setdefault(folded(name), name)) != name:
            text = f"'{name}' and '{other}' are two tables, and so two cases. Rename or merge them."
            yield Diagnostic(("load_cases", index, "name"), text)
