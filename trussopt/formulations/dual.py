"""Problem (4.2) on a working set of m bars, as a program for NGTN.

With phi_i = y^T A_i y / 2 - lambda, the paper's constraints are w_i >= phi_i L_i and
w_i >= phi_i U_i. Measuring w_i from phi_i L_i, and dividing the second by U_i - L_i, gives

    minimise    lambda v - t . y + sum L_i phi_i + sum w_i
    subject to  w_i / (U_i - L_i) - phi_i >= 0     multiplier: the bar's volume above L_i
                w_i >= 0                           multiplier: the unused share of U_i - L_i

Without a cap on area, w_i = 0 and its row goes. Other objectives bring another phi and other
scalars in place of lambda. With stress limits, phi_i also holds the sum of p_ik over the cases:

                p_ik - limit x strain_ik >= 0      for both limits; multipliers: the volume that
                                                   works in tension, and in compression

    x = (head, p, w),   g = (rows of the scalars, main rows, rows of p, rows of w)

See `bars` for head and v.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints

from ..ngtn.model import Evaluation, Point, Reduction
from .bars import Bars
from .base import Formulation


class DualProgram:
    equalities = 0

    def __init__(self, formulation: Formulation, members: Ints) -> None:
        self.formulation = formulation
        self.members = members
        self.bars = Bars(formulation.points, members, formulation.loading, len(formulation.prices))
        self.least, self.room = formulation.volume_bounds(self.bars.lengths)
        self.costs = self.bars.head(-formulation.loading.loads, formulation.prices)
        self.limits = formulation.limits or (0.0, 0.0)
        self.extras = e = self.bars.cases if formulation.limits else 0
        """How many p each bar has."""
        self.pulled, self.pushed = slice(1, 1 + e), slice(1 + e, 1 + 2 * e)
        """The rows of p among each bar's constraints."""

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
        """The point with these main multipliers and slacks, and every other pair centred."""
        formulation = self.formulation
        t_shared = formulation.rows @ head[self.bars.unknowns :] + formulation.offsets
        own, u, t, products = [], [volumes], [slacks], volumes * slacks
        if self.room is not None:
            u[0] = volumes * self.room / (volumes + self.room)
        if self.extras:
            # The two multipliers of each p sum to the volume, and have equal products.
            strains, (upper, lower) = self.bars.measure(head)[: self.extras], self.limits
            total = self.least + u[0]
            half = total * abs(strains) * (upper - lower) / 2
            near = (products + products**2 / (np.hypot(products, half) + half)) / total
            gaps = [near + np.maximum(sign * strains * (upper - lower), 0) for sign in (-1, 1)]
            own.append(upper * strains + gaps[0])
            u, t = u + [products / gap for gap in gaps], t + gaps
        if self.room is not None:
            unused = self.room / (volumes + self.room)
            own.append(mu / unused)
            u, t = [*u, unused], [slacks + own[-1] / self.room, *t[1:], own[-1]]
        return Point(join(head, *own), join(mu / t_shared, *u), join(t_shared, *t))


def join(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])


class DualEvaluation(Evaluation):
    def __init__(self, program: DualProgram, x: Floats) -> None:
        self._program, self._bars = program, program.bars
        self._rows, self._e = program.formulation.rows, program.extras
        head, own = program.split_variables(x)
        self._head = head
        self.v = self._bars.measure(head)
        self.usage = program.formulation.usage(self._bars.lengths, self.v)
        self.constraints = self._constraints(head, own, self.v, self.usage.value)
        self.constraints[: len(self._rows)] += program.formulation.offsets
        phi = self.usage.value + own[: self._e].sum(axis=0)
        self.objective = float(program.costs @ head + program.least @ phi + own[self._e :].sum())

    @cached_property
    def gradient(self) -> Floats:
        program = self._program
        head = program.costs + self._bars.gather(program.least * self.usage.slope)
        capped = [] if program.room is None else [np.ones_like(program.room)]
        return join(head, *[program.least] * self._e, *capped)

    def _constraints(self, head: Floats, own: Floats, v: Floats, usage: Floats) -> Floats:
        program, e = self._program, self._e
        rows = [-usage]
        if e:
            rows[0] -= own[:e].sum(axis=0)
            rows += [own[:e] - limit * v[:e] for limit in program.limits]
        if program.room is not None:
            rows[0] += own[-1] / program.room
            rows.append(own[-1])
        return join(self._rows @ head[self._bars.unknowns :], *rows)

    def jacobian_times(self, dx: Floats) -> Floats:
        head, own = self._program.split_variables(dx)
        dv = self._bars.measure(head)
        return self._constraints(head, own, dv, _dot(self.usage.slope, dv))

    def transpose_times(self, u: Floats) -> Floats:
        program, own = self._program, []
        shared, rows = program.split_rows(u)
        on_v = -rows[0] * self.usage.slope
        if self._e:
            pulled, pushed = rows[program.pulled], rows[program.pushed]
            on_v[: self._e] -= program.limits[0] * pulled + program.limits[1] * pushed
            own.append(pulled + pushed - rows[0])
        if program.room is not None:
            own.append(rows[0] / program.room + rows[-1])
        head = self._bars.gather(on_v)
        head[self._bars.unknowns :] += shared @ self._rows
        return join(head, *own)

    def volumes(self, u: Floats) -> Floats:
        return np.asarray(self._program.least + self._program.split_rows(u)[1][0])

    def hessian_times(self, u: Floats, dx: Floats) -> Floats:
        head, own = self._program.split_variables(dx)
        bent = self.usage.curvature_times(self._bars.measure(head))
        return join(self._bars.gather(self.volumes(u) * bent), np.zeros_like(own))

    def swerve(self, dx: Floats) -> Floats | None:
        head, own = self._program.split_variables(dx)
        swerve = self._program.formulation.swerve(self._bars, self._head, head)
        return None if swerve is None else join(swerve, np.zeros_like(own))

    def second_order(self, dx: Floats, du: Floats) -> tuple[Floats, Floats] | None:
        if not self.usage.curved:
            return None
        head, own = self._program.split_variables(dx)
        dv = self._bars.measure(head)
        bent = self.usage.curvature_times(dv)
        in_gradient = self._bars.gather(self._program.split_rows(du)[1][0] * bent)
        in_slacks = np.zeros_like(du)
        self._program.split_rows(in_slacks)[1][0] = _dot(dv, bent) / 2
        return join(in_gradient, np.zeros_like(own)), in_slacks

    def factorise(self, reduction: Reduction) -> Callable[[Floats], Floats]:
        """J is empty. Each p and w is eliminated too: it is a spring in series with the bar."""
        program, bars, e, room = self._program, self._bars, self._e, self._program.room
        shared, weights = program.split_rows(reduction.weights)
        (upper, lower), slope = program.limits, self.usage.slope.copy()
        pulled, pushed = weights[program.pulled], weights[program.pushed]
        p_give = 1 / (pulled + pushed)
        follows = (pulled * upper + pushed * lower) * p_give  # d p / d strain
        slope[:e] += follows
        inner_give = 1 / weights[0] + p_give.sum(axis=0)
        w_give = 0.0 if room is None else 1 / (weights[-1] * room**2)
        series = 1 / (inner_give + w_give)
        w = series * slope * slope[:, None]
        w[range(e), range(e)] += pulled * pushed * p_give * (upper - lower) ** 2
        if self.usage.curved:
            w += self.volumes(reduction.u) * self.usage.curvature()
        solve = bars.factorise(w, self._rows.T * shared @ self._rows, reduction.alpha)
        if room is None and not e:
            return solve

        def solve_whole(b: Floats) -> Floats:
            b_head, b_own = program.split_variables(b)
            p_alone = (b_own[:e] * p_give).sum(axis=0)
            w_alone = 0.0 if room is None else b_own[-1] * room * w_give
            on_v = series * (w_alone - p_alone) * slope
            on_v[:e] += follows * b_own[:e]
            head = solve(b_head + bars.gather(on_v))
            dv = bars.measure(head)
            stretch = _dot(slope, dv) + p_alone
            own = [follows * dv[:e] + (b_own[:e] - series * (stretch - w_alone)) * p_give]
            if room is not None:
                own.append(room * series * (w_alone * inner_give + w_give * stretch))
            return join(head, *own)

        return solve_whole


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))
