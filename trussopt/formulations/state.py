"""An iterate of the dual program, read as a design, and carried over to other bars."""

from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints

from ..ngtn.model import Point
from ..ngtn.residuals import Iterate
from .dual import DualEvaluation, DualProgram, join


class DualState:
    def __init__(self, iterate: Iterate) -> None:
        assert isinstance(iterate.model, DualProgram) and isinstance(iterate.local, DualEvaluation)
        self.iterate, self.program, self.local = iterate, iterate.model, iterate.local
        z, bars = iterate.z, self.program.bars
        self.field = bars.field(z.x)
        self.scalars = z.x[bars.unknowns : bars.size]
        self.volumes = self.local.volumes(z.u)
        self.work = float(np.vdot(self.program.formulation.loading.loads, self.field))
        """t . y."""
        self.estimate = self.program.formulation.value(self.local.objective - float(z.u @ z.t))
        """The value of the truss that the multipliers describe, were they in equilibrium."""

    @property
    def gap(self) -> float:
        """How far the smoothing keeps this iterate from the optimum of its own bars."""
        if not self.estimate > 0:
            return 1.0
        return min(
            1.0, float(1 - self.program.formulation.value(self.local.objective) / self.estimate)
        )

    @cached_property
    def slacks(self) -> Floats:
        """How far each bar's score is below 1; zero for a bar at its cap."""
        program = self.program
        t = program.split_rows(self.iterate.z.t)[1]
        slacks = t[0] + np.minimum(t[program.pulled], t[program.pushed]).sum(axis=0)
        return np.asarray(slacks / program.formulation.level(self, program.bars.lengths))

    def revised(
        self, kept: Ints, entering: Ints | None = None, slacks: Floats | None = None
    ) -> Iterate:
        """This iterate on the bars `kept` and `entering`, the new ones centred at these slacks."""
        old, z, formulation = self.program, self.iterate.z, self.program.formulation
        (u_shared, u), (t_shared, t) = old.split_rows(z.u), old.split_rows(z.t)
        members = old.members[kept]
        own, u, t = old.split_variables(z.x)[1][:, kept], u[:, kept], t[:, kept]
        if entering is not None and slacks is not None:
            added, mu = DualProgram(formulation, entering), self.iterate.mu
            slacks = slacks * formulation.level(self, added.bars.lengths) / (1 + added.extras)
            new = added.point(added.bars.head(self.field, self.scalars), mu / slacks, slacks, mu)
            members = np.vstack([members, entering])
            own = np.hstack([own, added.split_variables(new.x)[1]])
            u = np.hstack([u, added.split_rows(new.u)[1]])
            t = np.hstack([t, added.split_rows(new.t)[1]])
        program = DualProgram(formulation, members)
        x = join(program.bars.head(self.field, self.scalars), own)
        return Iterate(program, Point(x, join(u_shared, u), join(t_shared, t)))
