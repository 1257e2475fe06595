"""Problem (4.2) of the paper: the dual of least compliance for a given volume.

    minimise    f(x) = lambda v - t . y + sum w_i + alpha |x|^2 / 2
    subject to  w_i - (y^T A_i y / 2 - lambda) L_i >= 0
                w_i - (y^T A_i y / 2 - lambda) U_i >= 0,     i = 1, ..., m

    x = (y, lambda, w)     y, t  (n,)  displacements and loads, of every scenario
    A_i  element matrices  L, U  (m,)  bounds on the bars' volumes, which sum to v

`as_printed` is just that. Designs solve `DualProgram`, the same problem with alpha left to the
solver. With phi_i = y^T A_i y / 2 - lambda, it measures w_i from phi_i L_i and divides the second
constraint by U_i - L_i, so that both have one scale however large U_i is:

    minimise    lambda v - t . y + sum L_i phi_i + sum w_i
    subject to  w_i / (U_i - L_i) - phi_i >= 0     multiplier: the bar's volume above L_i
                w_i >= 0                           multiplier: the unused share of U_i - L_i

Without a cap on area, w_i = 0 and its row goes. Other objectives bring another phi, and other
scalars in place of lambda. With stress limits, phi_i also holds the sum of p_ik over the scenarios:

                p_ik - limit x strain_ik >= 0      for both limits; multipliers: the volume that
                                                   works in tension, and in compression

    x = (shared, p, w),   g = (rows of the scalars, main rows, rows of p, rows of w)

See `operator` for the shared unknowns and v.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures import ElementMatrices
from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.folding import Folding
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.ngtn import Program
from trussopt.ngtn.model import Evaluation, Point, Reduction

from .bar_constraint import BarBlocks, BarConstraint
from .elimination import BarElimination, bar_dot
from .operator import BarOperator


def as_printed(
    bars: BarOperator, t: Floats, v: float, L: Floats, U: Floats, alpha: float
) -> Program:
    """Constraints 2i and 2i + 1 are those of bar i, whose volume is u_2i L_i + u_2i+1 U_i."""
    A, n, m = bars.A, len(t), len(L)
    bounds = np.column_stack([L, U])
    costs = np.concatenate([-t, [v], np.ones(m)])

    def constraints(x: Floats) -> Floats:
        y, lam, w = bars.field(x), x[n], x[n + 1 :]
        return (w[:, None] - (A.energy(y) - lam)[:, None] * bounds).ravel()

    G = A.factor() @ bars.dofs.basis()  # y^T A_i y = the sum of (G y)^2 over bar i's rows
    twice = sparse.kron(sparse.eye_array(m), np.ones((2, 1)), format="csr")
    sized = sparse.hstack([sparse.diags_array(bounds.ravel()) @ twice] * bars.cases, format="csr")
    by_lam_and_w = sparse.hstack([bounds.reshape(-1, 1), twice], format="csr")

    def jacobian(x: Floats) -> sparse.sparray:
        return sparse.hstack([sized @ sparse.diags_array(-(G @ x[:n])) @ G, by_lam_and_w])

    def hessian(x: Floats, u: Floats) -> sparse.sparray:
        stiffness = sparse.csr_array(G.T @ sparse.diags_array(u @ sized) @ G)
        stiffness.resize((len(x), len(x)))
        return stiffness + alpha * sparse.eye_array(len(x))

    return Program(
        objective=lambda x: float(costs @ x + alpha * (x @ x) / 2),
        gradient=lambda x: costs + alpha * x,
        constraints=constraints,
        jacobian=jacobian,
        hessian=hessian,
    )


class StrainEnergy(BarConstraint):
    """The paper's phi_i, less the work of the bar's own weight if it has any."""

    curved = True

    def __init__(self, bars: BarOperator, shared: Floats) -> None:
        A, y, v = bars.A, bars.field(shared), bars.apply(shared)
        self._cases = k = bars.cases
        self_weight_work, lam = v[k:-1].sum(axis=0), v[-1]
        gradient = v.copy()
        gradient[k:] = -1
        super().__init__(v, A.energy(y) - lam - self_weight_work, gradient)

    def hessian_times(self, dv: Floats) -> Floats:
        product = dv.copy()
        product[self._cases :] = 0
        return product

    def with_curvature(self, blocks: BarBlocks, volumes: Floats) -> BarBlocks:
        return replace(blocks, diagonal=np.tile(volumes, (self._cases, 1)))


class Coefficients(ABC):
    """What an objective puts into `DualProgram`, in units that make the modulus 1.

    The scalars z that all bars share cost `prices` . z, and obey `rows` @ z + `offsets` >= 0.
    """

    points: Floats
    scenarios: Scenarios
    """Their loads are t, and their gravity is the force on a unit volume."""
    prices: Floats
    rows: Floats
    offsets: Floats
    folding: Folding | None = None

    def limits(self, members: Ints) -> tuple[Floats, Floats] | None:
        """If given, phi gains for each scenario the larger of these times the strain.

        They broadcast to (k, m).
        """
        return None

    @abstractmethod
    def volume_bounds(self, members: Ints, lengths: Floats) -> tuple[Floats, Floats | None]:
        """L, and U - L if there is a cap."""

    @abstractmethod
    def phi(self, bars: BarOperator, shared: Floats) -> BarConstraint: ...

    @abstractmethod
    def phi_unit(self, lengths: Floats, scalars: Floats, work: float) -> Floats | float:
        """The change of phi when a bar's score changes by 1. `work` is t . y."""

    @abstractmethod
    def value(self, objective: float) -> float:
        """The user's value that an f(x) stands for."""

    def curvilinear_correction(
        self, bars: BarOperator, shared: Floats, step: Floats
    ) -> Floats | None:
        """What to add to a step of the shared unknowns, if steps should follow a curve."""
        return None


class DualProgram:
    """On a working set of m bars. A third column of `members`, if any, names their materials."""

    equalities = 0

    def __init__(self, coefficients: Coefficients, members: Ints) -> None:
        scenarios = coefficients.scenarios
        self.coefficients, self.members = coefficients, members
        self.A = ElementMatrices(coefficients.points, members[:, :2], cases=len(scenarios))
        self.bars = BarOperator(
            self.A, scenarios, len(coefficients.prices), members, coefficients.folding
        )
        self.L, self.volume_range = coefficients.volume_bounds(members, self.A.lengths)
        self.costs = self.bars.shared_forces(-scenarios.loads, coefficients.prices)
        limits = coefficients.limits(members)
        self.limits = limits or (np.zeros(()), np.zeros(()))
        self.p_count = e = len(scenarios) if limits else 0
        self.tension_rows, self.compression_rows = slice(1, 1 + e), slice(1 + e, 1 + 2 * e)

    def evaluate(self, x: Floats) -> "DualEvaluation":
        return DualEvaluation(self, x)

    def confined(self, z: Point, direction: Point) -> Point:
        return direction

    def split_variables(self, x: Floats) -> tuple[Floats, Floats]:
        """The shared unknowns, and a row for each unknown that every bar has."""
        return x[: self.bars.size], x[self.bars.size :].reshape(-1, len(self.members))

    def split_rows(self, values: Floats) -> tuple[Floats, Floats]:
        """The entries for the scalars' constraints, and a row for each constraint of every bar."""
        shared = len(self.coefficients.offsets)
        return values[:shared], values[shared:].reshape(-1, len(self.members))


def join(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])


class DualEvaluation(Evaluation):
    def __init__(self, program: DualProgram, x: Floats) -> None:
        self._program, self._bars = program, program.bars
        self._rows, self._e = program.coefficients.rows, program.p_count
        self._shared, own = program.split_variables(x)
        p, w = own[: self._e], own[self._e :]
        self.phi = phi = program.coefficients.phi(self._bars, self._shared)
        self.objective = float(
            program.costs @ self._shared + program.L @ (phi.value + p.sum(axis=0)) + w.sum()
        )
        self.constraints = self._constraints(self._shared, own, phi.v, phi.value)
        self.constraints[: len(self._rows)] += program.coefficients.offsets

    def _constraints(self, shared: Floats, own: Floats, v: Floats, phi: Floats) -> Floats:
        """g without its offsets. It is linear in these arguments, so it serves for A dx too."""
        program, p = self._program, own[: self._e]
        rows = [-phi]
        if len(p):
            rows[0] -= p.sum(axis=0)
            rows += [p - limit * v[: len(p)] for limit in program.limits]
        if program.volume_range is not None:
            w = own[-1]
            rows[0] += w / program.volume_range
            rows.append(w)
        return join(self._rows @ self._bars.scalars(shared), *rows)

    @cached_property
    def gradient(self) -> Floats:
        program = self._program
        shared = program.costs + self._bars.apply_transpose(program.L * self.phi.gradient)
        by_w = [] if program.volume_range is None else [np.ones_like(program.L)]
        return join(shared, *[program.L] * self._e, *by_w)

    def jacobian_times(self, dx: Floats) -> Floats:
        shared, own = self._program.split_variables(dx)
        dv = self._bars.apply(shared)
        return self._constraints(shared, own, dv, bar_dot(self.phi.gradient, dv))

    def transpose_times(self, u: Floats) -> Floats:
        program, own = self._program, []
        of_scalars, rows = program.split_rows(u)
        on_v = -rows[0] * self.phi.gradient
        if self._e:
            tension, compression = rows[program.tension_rows], rows[program.compression_rows]
            on_v[: self._e] -= program.limits[0] * tension + program.limits[1] * compression
            own.append(tension + compression - rows[0])
        if program.volume_range is not None:
            own.append(rows[0] / program.volume_range + rows[-1])
        shared = self._bars.apply_transpose(on_v)
        shared[self._bars.dofs.size :] += of_scalars @ self._rows
        return join(shared, *own)

    def volumes(self, u: Floats) -> Floats:
        return np.asarray(self._program.L + self._program.split_rows(u)[1][0])

    def hessian_times(self, u: Floats, dx: Floats) -> Floats:
        shared, own = self._program.split_variables(dx)
        product = self.phi.hessian_times(self._bars.apply(shared))
        return join(self._bars.apply_transpose(self.volumes(u) * product), np.zeros_like(own))

    def hessian_change(self, u: Floats, before: Floats, dx: Floats) -> Floats:
        if not self.phi.curved:
            return np.zeros_like(dx)
        change = u - before
        self._program.split_rows(change)[1][0] -= self._program.L
        return self.hessian_times(change, dx)

    def curvilinear_correction(self, dx: Floats) -> Floats | None:
        step, own = self._program.split_variables(dx)
        added = self._program.coefficients.curvilinear_correction(self._bars, self._shared, step)
        return None if added is None else join(added, np.zeros_like(own))

    def second_order(self, dx: Floats, du: Floats) -> tuple[Floats, Floats] | None:
        if not self.phi.curved:
            return None
        shared, own = self._program.split_variables(dx)
        dv = self._bars.apply(shared)
        product = self.phi.hessian_times(dv)
        in_gradient = self._bars.apply_transpose(self._program.split_rows(du)[1][0] * product)
        in_slacks = np.zeros_like(du)
        self._program.split_rows(in_slacks)[1][0] = bar_dot(dv, product) / 2
        return join(in_gradient, np.zeros_like(own)), in_slacks

    def factorise(self, reduction: Reduction) -> Callable[[Floats], Floats]:
        """J is empty, and each bar's p and w are eliminated. A stiffness matrix is left."""
        program, bars = self._program, self._bars
        of_scalars, weights = program.split_rows(reduction.weights)
        chain = BarElimination(self.phi.gradient, weights, program.limits, program.volume_range)
        blocks = self.phi.with_curvature(chain.blocks(), self.volumes(reduction.u))
        solve = bars.factorise(blocks, self._rows.T * of_scalars @ self._rows, reduction.alpha)
        if len(weights) == 1:
            return solve

        def solve_whole(b: Floats) -> Floats:
            b_shared, b_own = program.split_variables(b)
            shared = solve(b_shared + bars.apply_transpose(chain.condensed(b_own)))
            return join(shared, *chain.back_substituted(bars.apply(shared), b_own))

        return solve_whole
