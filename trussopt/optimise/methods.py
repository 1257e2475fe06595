"""The solver's methods by their true names, and how a design counts their steps."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from trussopt.ngtn.convex import ConvexSteps
from trussopt.ngtn.loop import Strategy
from trussopt.ngtn.repaired import NgtnSteps
from trussopt.ngtn.residuals import Iterate


@dataclass(frozen=True)
class Method:
    name: str
    strategy: Callable[[Iterate], Strategy]
    is_interior: bool

    def kind(self, kind: str) -> str:
        """Every step that keeps u and t positive is an interior one."""
        return "interior" if self.is_interior and kind != "start" else kind

    def counted(self, steps: Mapping[str, int]) -> Counter[str]:
        return sum((Counter({self.kind(kind): count}) for kind, count in steps.items()), Counter())


NGTN = Method("NGTN", NgtnSteps, is_interior=False)
INTERIOR = Method("interior point", ConvexSteps, is_interior=True)
