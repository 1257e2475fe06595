"""The parts of a result that are tables of their own. Lists run over its members."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stability:
    mechanisms: int
    """Independent movements that stretch no bar."""
    motion: list[list[float]] | None
    """For each node, its movement in one mixture of the mechanisms."""
    euler: list[float] | None
    """The largest compression over the Euler load of the bar, pinned at both ends."""
    buckling_factor: float | None
    """The least factor on a case's loads at which the truss sways; none for a mechanism."""
    buckling_case: str | None


@dataclass(frozen=True)
class Optimum:
    """The optimised truss, before it was simplified, braced or given sections."""

    value: float
    volume: float
    lower_bound: float | None
    nodes: list[list[float]]
    members: list[list[int]]
    areas: list[float]


@dataclass(frozen=True)
class Trade:
    """One truss on the way from the optimum to the simplest."""

    bars: int
    value: float
    volume: float
    chosen: bool


@dataclass(frozen=True)
class Bracing:
    members: list[int]
    volume: float
    increase: float
    """What the bracing added to the value, as a share."""


@dataclass(frozen=True)
class ChosenSection:
    name: str
    second_moment: float
    diameter: float | None
    wall: float | None
