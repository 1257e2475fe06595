"""A whole problem."""

from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, ValidationError

from .complaints import Complaint, Key, ProblemError, explain
from .consistency import inconsistencies
from .tables import Design, Domain, LoadCase, Material, Support, Table, Truss


class Tables(Table):
    """The keys of a problem file."""

    title: str = ""
    domain: Domain | None = None
    truss: Truss | None = None
    material: Material = Field(default_factory=Material)
    supports: list[Support] = Field(default_factory=list)
    load_cases: Annotated[list[LoadCase], Field(min_length=1)]
    design: Design = Field(default_factory=Design)


class Problem(Tables):
    """A design problem. The keyword arguments are the keys of a problem file, with dicts as tables.

    Raises `InputError`, with everything that is wrong, if they do not make a problem.
    """

    _source: str | None = PrivateAttr(default=None)

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise ProblemError(explain(error, Tables)) from None
        if complaints := list(inconsistencies(self)):
            raise ProblemError(complaints)

    def to_dict(self) -> dict[str, Any]:
        """The keys as a JSON problem file holds them: `Problem(**p.to_dict())` is `p` again."""
        return self.model_dump(mode="json", exclude_none=True)

    @classmethod
    def _from_file(cls, keys: dict[str, Any], source: str) -> Self:
        try:
            problem = cls(**keys)
        except ProblemError as error:
            raise ProblemError(error.complaints, source) from None
        problem._source = source
        return problem


def refusal(problem: Problem, key: Key, text: str) -> ProblemError:
    """The error for a key that turns out wrong when the problem is laid out."""
    return ProblemError([Complaint(key, text)], problem._source)
