"""Problem (4.2) on a working set of m bars, as a program for NGTN.

With phi_i = y^T A_i y / 2 - lambda, the paper's constraints are w_i >= phi_i L_i and
w_i >= phi_i U_i. Measuring w_i from phi_i L_i, and dividing the second by U_i - L_i, gives

    minimise    lambda v - t . y + sum L_i phi_i + sum w_i
    subject to  w_i / (U_i - L_i) - phi_i >= 0     multiplier: the bar's volume above L_i
                w_i >= 0                           multiplier: the unused share of U_i - L_i

Without a cap on area, w_i = 0 and its row goes. Other objectives bring another phi and other
scalars in place of lambda.

    x = (head, w),   g = (rows of the scalars, main rows, rows of w);   see `bars` for head and v
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints

from ..ngtn.model import Evaluation, Point, Reduction
from ..ngtn.residuals import Iterate
from .bars import Bars
from .base import Formulation


class DualProgram:
    equalities = 0

    def __init__(self, formulation: Formulation, members: Ints) -> None:
        self.formulation = formulation
        self.members = members
        self.bars = Bars(formulation.points, members, formulation.free, len(formulation.prices))
        self.least, self.room = formulation.volume_bounds(self.bars.lengths)
        self.costs = self.bars.head(-formulation.loads, formulation.prices)

    def evaluate(self, x: Floats) -> "DualEvaluation":
        return DualEvaluation(self, x)

    def confined(self, z: Point, direction: Point) -> Point:
        return direction

    def split_variables(self, x: Floats) -> tuple[Floats, Floats]:
        """The head, and a row for each unknown that every bar has."""
        return x[: self.bars.size], x[self.bars.size :].reshape(-1, len(self.members))

    def split_rows(self, values: Floats) -> tuple[Floats, Floats]:
        """The entries for the scalars' constraints, and a row for each constraint of every bar."""
        shared = len(self.formulation.offsets)
        return values[:shared], values[shared:].reshape(-1, len(self.members))

    def point(self, head: Floats, volumes: Floats, slacks: Floats, mu: float) -> Point:
        """The point with these main multipliers and slacks, and every other pair's product mu."""
        formulation = self.formulation
        t_shared = formulation.rows @ head[self.bars.unknowns :] + formulation.offsets
        own, u, t = np.empty(0), volumes, slacks
        if self.room is not None:
            volumes = volumes * self.room / (volumes + self.room)
            unused = 1 - volumes / self.room
            own = mu / unused
            u, t = join(volumes, unused), join(slacks + own / self.room, own)
        return Point(join(head, own), join(mu / t_shared, u), join(t_shared, t))


def join(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])


class DualEvaluation(Evaluation):
    def __init__(self, program: DualProgram, x: Floats) -> None:
        self._program, self._bars = program, program.bars
        self._rows = program.formulation.rows
        head, own = program.split_variables(x)
        self.v = self._bars.measure(head)
        self.usage = program.formulation.usage(self._bars.lengths, self.v, own)
        self.objective = float(program.costs @ head + program.least @ self.usage.value + own.sum())
        self.constraints = self._constraints(head, own, self.usage.value)
        self.constraints[: len(self._rows)] += program.formulation.offsets

    @cached_property
    def gradient(self) -> Floats:
        program = self._program
        head = program.costs + self._bars.gather(program.least * self.usage.slope)
        return head if program.room is None else join(head, np.ones_like(program.room))

    def _constraints(self, head: Floats, own: Floats, phi: Floats) -> Floats:
        shared, room = self._rows @ head[self._bars.unknowns :], self._program.room
        return join(shared, -phi) if room is None else join(shared, own / room - phi, own)

    def jacobian_times(self, dx: Floats) -> Floats:
        head, own = self._program.split_variables(dx)
        return self._constraints(head, own, _dot(self.usage.slope, self._bars.measure(head)))

    def transpose_times(self, u: Floats) -> Floats:
        shared, rows = self._program.split_rows(u)
        head = self._bars.gather(-rows[0] * self.usage.slope)
        head[self._bars.unknowns :] += shared @ self._rows
        room = self._program.room
        return head if room is None else join(head, rows[0] / room + rows[1])

    def volumes(self, u: Floats) -> Floats:
        return np.asarray(self._program.least + self._program.split_rows(u)[1][0])

    def hessian_times(self, u: Floats, dx: Floats) -> Floats:
        head, own = self._program.split_variables(dx)
        bent = self.usage.curvature_times(self._bars.measure(head))
        return join(self._bars.gather(self.volumes(u) * bent), np.zeros_like(own))

    def second_order(self, dx: Floats, du: Floats) -> tuple[Floats, Floats]:
        head, own = self._program.split_variables(dx)
        dv = self._bars.measure(head)
        bent = self.usage.curvature_times(dv)
        in_gradient = self._bars.gather(self._program.split_rows(du)[1][0] * bent)
        in_slacks = np.zeros_like(du)
        self._program.split_rows(in_slacks)[1][0] = _dot(dv, bent) / 2
        return join(in_gradient, np.zeros_like(own)), in_slacks

    def factorise(self, reduction: Reduction) -> Callable[[Floats], Floats]:
        """J is empty. Each w_i is eliminated too, where it acts as a spring in series."""
        program, bars, slope = self._program, self._bars, self.usage.slope
        shared, weights = program.split_rows(reduction.weights)
        room, main = program.room, weights[0]
        if room is not None:
            give = 1 / (weights[1] * room**2)
            main = 1 / (1 / main + give)
        w = self.volumes(reduction.u) * self.usage.curvature() + main * slope * slope[:, None]
        solve = bars.factorise(w, self._rows.T * shared @ self._rows, reduction.alpha)
        if room is None:
            return solve

        def solve_capped(b: Floats) -> Floats:
            b_head, b_w = program.split_variables(b)
            lone = b_w[0] * room * give
            head = solve(b_head + bars.gather(main * lone * slope))
            stretch = _dot(slope, bars.measure(head))
            return join(head, room * main * (lone / weights[0] + give * stretch))

        return solve_capped


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))


class DualState:
    """An iterate of a `DualProgram`, read as a design."""

    def __init__(self, iterate: Iterate) -> None:
        assert isinstance(iterate.model, DualProgram) and isinstance(iterate.local, DualEvaluation)
        self.iterate, self.program, self.local = iterate, iterate.model, iterate.local
        z, bars = iterate.z, self.program.bars
        self.field = bars.field(z.x)
        self.scalars = z.x[bars.unknowns : bars.size]
        self.volumes = self.local.volumes(z.u)
        self.work = float(np.vdot(self.program.formulation.loads, self.field))
        """t . y."""
        self.estimate = self.program.formulation.value(self.local.objective - float(z.u @ z.t))
        """The value of the truss that the multipliers describe, were they in equilibrium."""

    @property
    def gap(self) -> float:
        """How far the smoothing keeps this iterate from the optimum of its own bars."""
        if not self.estimate > 0:
            return 1.0
        return min(1.0, 1 - self.program.formulation.value(self.local.objective) / self.estimate)

    @cached_property
    def slacks(self) -> Floats:
        """How far each bar's score is below 1; zero for a bar at its cap."""
        slacks = self.program.split_rows(self.iterate.z.t)[1][0]
        return np.asarray(slacks / self.program.formulation.level(self))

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
            slacks = slacks * formulation.level(self)
            new = added.point(added.bars.head(self.field, self.scalars), mu / slacks, slacks, mu)
            members = np.vstack([members, entering])
            own = np.hstack([own, added.split_variables(new.x)[1]])
            u, t = (
                np.hstack([u, added.split_rows(new.u)[1]]),
                np.hstack([t, added.split_rows(new.t)[1]]),
            )
        program = DualProgram(formulation, members)
        x = join(program.bars.head(self.field, self.scalars), own)
        return Iterate(program, Point(x, join(u_shared, u), join(t_shared, t)))
