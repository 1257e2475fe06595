"""An iterate of the dual program, read as a design, and carried over to other bars."""

from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.ngtn.model import Point
from trussopt.ngtn.residuals import Iterate

from .problem_4_2 import DualEvaluation, DualProgram, join


class DualState:
    def __init__(self, iterate: Iterate) -> None:
        assert isinstance(iterate.model, DualProgram) and isinstance(iterate.local, DualEvaluation)
        self.iterate, self.program, self.local = iterate, iterate.model, iterate.local
        z, bars = iterate.sizes, self.program.bars
        self.field = bars.field(z.x)
        self.scalars = bars.scalars(z.x)
        self.volumes = self.local.volumes(z.u)
        self.work = float(np.vdot(self.program.coefficients.scenarios.loads, self.field))
        """t . y."""
        self.estimate = self.program.coefficients.value(self.local.objective - float(z.u @ z.t))
        """The value of the truss that the multipliers describe, were they in equilibrium."""

    @property
    def gap(self) -> float:
        """How far the smoothing keeps this iterate from the optimum of its own bars."""
        if not self.estimate > 0:
            return 1.0
        return min(
            1.0, float(1 - self.program.coefficients.value(self.local.objective) / self.estimate)
        )

    @property
    def negative_share(self) -> float:
        """Of the multipliers' sizes. Their signs are dropped, which upsets equilibrium."""
        u = self.iterate.z.u
        return float(-u[u < 0].sum() / abs(u).sum())

    @cached_property
    def slacks(self) -> Floats:
        """How far each bar's score is below 1; zero for a bar at its cap."""
        program = self.program
        t = program.split_rows(self.iterate.sizes.t)[1]
        slacks = t[0] + np.minimum(t[program.tension_rows], t[program.compression_rows]).sum(axis=0)
        return np.asarray(slacks / self._phi_unit(program))

    def _phi_unit(self, program: DualProgram) -> Floats | float:
        return program.coefficients.phi_unit(program.A.lengths, self.scalars, self.work)

    def with_field(self, field: Floats) -> "DualState":
        """With other displacements, for the sake of the bound that they give."""
        z, shared = self.iterate.z, self.program.bars.shared_unknowns(field, self.scalars)
        x = join(shared, z.x[len(shared) :])
        return DualState(Iterate(self.program, Point(x, z.u, z.t), self.iterate.smoothing))

    def revised(
        self, kept: Ints, entering: Ints | None = None, slacks: Floats | None = None
    ) -> Iterate:
        """This iterate on the bars `kept` and `entering`, the new ones centred at these slacks."""
        old, z, coefficients = self.program, self.iterate.z, self.program.coefficients
        (u_shared, u), (t_shared, t) = old.split_rows(z.u), old.split_rows(z.t)
        members = old.members[kept]
        own, u, t = old.split_variables(z.x)[1][:, kept], u[:, kept], t[:, kept]
        if entering is not None and slacks is not None:
            added, mu = DualProgram(coefficients, entering), self.iterate.mu
            slacks = slacks * self._phi_unit(added) / (1 + added.p_count)
            new = central_point(
                added, added.bars.shared_unknowns(self.field, self.scalars), mu / slacks, slacks, mu
            )
            members = np.vstack([members, entering])
            own = np.hstack([own, added.split_variables(new.x)[1]])
            u = np.hstack([u, added.split_rows(new.u)[1]])
            t = np.hstack([t, added.split_rows(new.t)[1]])
        program = DualProgram(coefficients, members)
        x = join(program.bars.shared_unknowns(self.field, self.scalars), own)
        return Iterate(
            program, Point(x, join(u_shared, u), join(t_shared, t)), self.iterate.smoothing
        )


def central_point(
    program: DualProgram, shared: Floats, volumes: Floats, slacks: Floats, mu: float
) -> Point:
    """The point with these main multipliers and slacks, and every other pair centred."""
    coefficients, volume_range = program.coefficients, program.volume_range
    t_scalars = coefficients.rows @ program.bars.scalars(shared) + coefficients.offsets
    t_scalars = np.maximum(t_scalars, 1e-100)  # NGTN may have taken one to zero
    own, u, t, products = [], [volumes], [slacks], volumes * slacks
    if volume_range is not None:
        u[0] = volumes * volume_range / (volumes + volume_range)
    if program.p_count:
        # The two multipliers of each p sum to the volume, and have equal products.
        strains, (upper, lower) = program.bars.apply(shared)[: program.p_count], program.limits
        total = program.L + u[0]
        half = total * abs(strains) * (upper - lower) / 2
        near = (products + products**2 / (np.hypot(products, half) + half)) / total
        gaps = [near + np.maximum(sign * strains * (upper - lower), 0) for sign in (-1, 1)]
        own.append(upper * strains + gaps[0])
        u, t = u + [products / gap for gap in gaps], t + gaps
    if volume_range is not None:
        unused = volume_range / (volumes + volume_range)
        own.append(mu / unused)
        u, t = [*u, unused], [slacks + own[-1] / volume_range, *t[1:], own[-1]]
    return Point(join(shared, *own), join(mu / t_scalars, *u), join(t_scalars, *t))
