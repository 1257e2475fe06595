"""A whole problem."""

from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, ValidationError

from ..errors import InputError
from . import tables
from .complaints import explain
from .consistency import inconsistencies
from .including import Includer
from .lines import Key
from .materials import Material
from .source import Complaint, Source
from .units import GRAVITY, System, measured_in
from .values import Table

_Cases = Field(max_length=tables.MOST_CASES)


class Tables(Table):
    """A trussopt problem."""

    title: str = ""
    units: tables.Units | None = None
    domain: tables.Domain | None = None
    truss: tables.Truss | None = None
    material: Material = Field(default_factory=Material)
    supports: list[tables.Support] = Field(default_factory=list)
    load_cases: Annotated[list[tables.LoadCase], Field(min_length=1), _Cases]
    combinations: Annotated[list[tables.Combination], _Cases] = Field(default_factory=list)
    groups: list[tables.Group] = Field(default_factory=list)
    design: tables.Design = Field(default_factory=tables.Design)
    simplify: tables.Simplify | None = None
    sections: tables.Sections = Field(default_factory=tables.Sections)

    @property
    def _system(self) -> System | None:
        return None if self.units is None else self.units.system

    @property
    def _unit_weight(self) -> float | None:
        """Without [units], a density is taken to be in metres and seconds."""
        if self.material.density is None:
            return self.material.unit_weight
        metre = 1.0 if self._system is None else self._system.size("length")
        return self.material.density * GRAVITY / metre


class Problem(Tables):
    """A design problem. The keyword arguments are the keys of a problem file, with dicts as tables.

    Raises `InputError`, with everything that is wrong, if they do not make a problem.
    """

    _source: Source = PrivateAttr()

    def __init__(self, /, **keys: Any) -> None:
        self._fill(keys, Source())

    def to_dict(self) -> dict[str, Any]:
        """The keys as a JSON problem file holds them: `Problem(**p.to_dict())` is `p` again."""
        return self.model_dump(mode="json", exclude_none=True)

    @classmethod
    def _from(cls, keys: dict[str, Any], source: Source) -> Self:
        problem = cls.__new__(cls)
        problem._fill(keys, source)
        return problem

    def _fill(self, keys: dict[str, Any], source: Source) -> None:
        source.keys = keys = {name: table for name, table in keys.items() if name != "$schema"}
        if isinstance(keys.get("truss"), dict) and isinstance(keys["truss"].get("result"), str):
            from .saved import with_saved_truss

            keys = with_saved_truss(keys, source)
        system = system_of(keys, source)
        keys = Includer(source, system).included(keys)
        try:
            with measured_in(system):
                super().__init__(**keys)
        except ValidationError as error:
            raise _error(explain(error, Tables), source) from None
        self._source = source
        if complaints := list(inconsistencies(self)):
            raise _error(complaints, source)


def system_of(keys: dict[str, Any], source: Source) -> System | None:
    """The units come first, as every other value may depend on them."""
    if keys.get("units") is None:
        return None
    try:
        return tables.Units.model_validate(keys["units"]).system
    except ValidationError as error:
        found = explain(error, tables.Units)
        raise _error([Complaint(("units", *key), text) for key, text in found], source) from None


def _error(complaints: list[Complaint], source: Source) -> InputError:
    return InputError.of([source.located(complaint) for complaint in complaints])


def refusal(problem: Problem, key: Key, text: str) -> InputError:
    """The error for a key that turns out wrong when the problem is laid out."""
    return _error([Complaint(key, text)], problem._source)


def refuse_any(problem: Problem, complaints: list[Complaint]) -> None:
    if complaints:
        raise _error(complaints, problem._source)
