"""The tables of a problem file, each with the checks that need no other table."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator


def _plain(value: Any) -> Any:
    """NumPy's arrays and scalars as Python's lists and numbers."""
    return value.tolist() if hasattr(value, "tolist") else value


def _listed(value: Any) -> Any:
    value = _plain(value)
    return value if isinstance(value, list | tuple) else [value]


Plain = BeforeValidator(_plain)
Number = Annotated[float, Field(strict=True, allow_inf_nan=False), Plain]
Positive = Annotated[Number, Field(gt=0)]
Index = Annotated[int, Field(strict=True, ge=0), Plain]
Vector = Annotated[list[Number], Field(min_length=2, max_length=3), Plain]
Range = Annotated[list[Number], Field(min_length=1, max_length=2), BeforeValidator(_listed)]
Pair = Annotated[list[Index], Field(min_length=2, max_length=2), Plain]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _exactly_one(self, *keys: str) -> None:
        given = self._given(*keys)
        if len(given) != 1:
            found = f"has {' and '.join(given)}" if given else "has none of them"
            raise ValueError(f"needs exactly one of {', '.join(keys)}, and {found}.")


class Domain(Table):
    """The region that bars may fill, and the grid of nodes in it."""

    box: Annotated[list[Positive], Field(min_length=2, max_length=3), Plain]
    spacing: Annotated[list[Positive], BeforeValidator(_listed)] | None = None
    divisions: Annotated[list[Annotated[Index, Field(gt=0)]], BeforeValidator(_listed)] | None = (
        None
    )
    max_length: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._exactly_one("spacing", "divisions")
        return self


class Truss(Table):
    """Given nodes, and the bars that may join them."""

    nodes: Annotated[list[Vector], Field(min_length=2), Plain]
    members: Annotated[list[Pair], Field(min_length=1), Plain] | None = None


class Material(Table):
    """Only what the objective needs is required."""

    youngs_modulus: Positive | None = None
    tension_limit: Positive | None = None
    compression_limit: Positive | None = None


class Where(Table):
    """A value, or a range from low to high, on each axis named."""

    x: Range | None = None
    y: Range | None = None
    z: Range | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self._given("x", "y", "z"):
            raise ValueError("names no axis. Write it like { x = 0 }.")
        for axis in self._given("x", "y", "z"):
            limits = getattr(self, axis)
            if limits[0] > limits[-1]:
                raise ValueError(f"the range of {axis} runs downwards. Write it as [low, high].")
        return self


class Place(Table):
    """Some of the nodes."""

    at: Vector | None = None
    along: Annotated[list[Vector], Field(min_length=2, max_length=2), Plain] | None = None
    where: Where | None = None
    node: Index | None = None

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        self._exactly_one("at", "along", "where", "node")
        return self


class Support(Place):
    """A place that is held along the axes in `fix`, or along all of them."""

    fix: str | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fix is not None and (not self.fix or set(self.fix.lower()) - set("xyz")):
            raise ValueError(f'fix = {self.fix!r} is not a set of axes. Write it like "y" or "xy".')
        return self


class Load(Place):
    """A `force` on every node of a place, or a force `per_length` along a line."""

    force: Vector | None = None
    per_length: Vector | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._exactly_one("force", "per_length")
        if self.per_length is not None and self.along is None:
            raise ValueError("per_length needs a line. Give it as along = [[x0, y0], [x1, y1]].")
        return self


class LoadCase(Table):
    """Loads that act together."""

    name: Annotated[str, Field(min_length=1)] | None = None
    weight: Positive = 1.0
    loads: Annotated[list[Load], Field(min_length=1)]


class Design(Table):
    """What is sought, and within which limits."""

    objective: Literal["stiffness"] = "stiffness"
    volume: Positive | None = None
    min_area: Annotated[Number, Field(ge=0)] = 0.0
    max_area: Positive | None = None
    tolerance: Annotated[Number, Field(ge=1e-7, lt=1)] = 1e-4
    time_limit: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_area is not None and self.min_area > self.max_area:
            raise ValueError("min_area is above max_area. Lower the one or raise the other.")
        return self
