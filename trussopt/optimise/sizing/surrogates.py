"""Fast models of a frame's response, for a whole population of designs at once.

A design has moves p, a least section for each group, and the sections that it may use. Its bars
take the lightest of those that pass under the predicted forces

    N = N_0 + DN (p, alpha - alpha_0),      U = U_0 + DU (p, 1 - exp(alpha_0 - alpha))

where U are the other limits, which are nearly linear in the reciprocals of the areas.
"""

import numpy as np
from numpy.typing import NDArray

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.formulations.sizing.elastic import State
from trussopt.formulations.sizing.modes import FrequencyLimit, SwayLimit, stands
from trussopt.formulations.sizing.nested import distinct_rows, limits_of, move_limits
from trussopt.formulations.sizing.utilisations import (
    AngleLimit,
    DisplacementLimit,
    LengthLimit,
    Limit,
)

# Sections over this many times the largest present area are not tried.
_LARGEST = 1.6
# With fixed joints and up to this many displacements, an exact analysis is as fast.
_EXACT_UP_TO = 64


class LinearModel:
    _predicted: tuple[type[Limit], ...] = (
        DisplacementLimit,
        FrequencyLimit,
        SwayLimit,
        LengthLimit,
        AngleLimit,
    )

    def __init__(self, state: State, reach: float) -> None:
        """No move goes beyond `reach`."""
        model, catalogue = state.model, state.model.requirements.catalogue
        assert catalogue is not None
        self.move_count, self.reach = model.move_count, reach
        self.most = model.requirements.max_sections
        self.areas = catalogue.areas[
            : max(np.searchsorted(catalogue.areas, _LARGEST * state.areas.max()), 1) + 2
        ]
        self.present = model.largest_in_group(state.areas)
        self._fixed_cost = model.brief.fixed_cost(model.frame)
        self._set_bars(state)
        self._set_limits(state)

    @property
    def size(self) -> int:
        """Of the tables that each individual needs."""
        return int(self._per_tension.size)

    def _set_bars(self, state: State) -> None:
        """One bar stands for those of its group that symmetry makes equal to it."""
        model, cases, moves = state.model, state.model.scenarios.ultimate, self.move_count
        forces, Dforces = state.forces[cases], state.Dforces[cases]
        probe = np.sin(np.arange(1.0, Dforces.shape[2] + 1) ** 2)
        keys = np.sin((forces + Dforces @ probe) / (abs(forces).max(initial=0.0) or 1.0) + 1).sum(
            axis=0
        )
        keys += np.log(state.lengths) + state.Dlog_length @ probe + model.bars.buckling_length
        keys += np.log1p(1 / model.bars.tension_limit) + np.log1p(2 / model.bars.compression_limit)
        _, bars, which = np.unique(
            np.column_stack([model.groups, keys.round(8)]),
            axis=0,
            return_index=True,
            return_inverse=True,
        )
        self._bars, self._groups = bars, model.groups[bars]
        self._starts = np.searchsorted(self._groups, np.arange(model.group_count))
        self._costs = np.bincount(which.ravel(), model.volume_costs)
        self._spans, self._Ds = state.spans[bars], model.Ds[bars, :, :moves]
        self._lengths, self._forces = state.lengths[bars], forces[:, bars]
        self._Dforces = Dforces[:, bars].reshape(-1, len(probe)).T
        self._redundant = abs(self._Dforces[moves:]).max(initial=0.0) > 1e-6 * abs(forces).max(
            initial=0.0
        )

        assert model.requirements.catalogue is not None
        sections = model.requirements.catalogue.sections[: len(self.areas), None]
        here, longer = (
            model.requirements.resistances(
                sections, model.bars[bars], self._lengths * np.sqrt(squares)
            )
            for squares in (1.0, 1.05)
        )
        # Over each resistance, as (bars, sections). That of buckling is linear in length squared.
        self._per_tension, self._per_crushing, self._per_buckling = (
            (1 / each.T).astype(np.float32, order="C") for each in here
        )
        self._per_buckling_slope = ((1 / longer.buckling.T - 1 / here.buckling.T) / 0.05).astype(
            np.float32, order="C"
        )

    def _set_limits(self, state: State) -> None:
        values, jacobians = [np.zeros(1)], [np.zeros((1, len(self._Dforces)))]
        for kind in limits_of(state.model, with_sway=not stands(state, 1.5)):
            if kind in self._predicted:
                limit = kind(state)
                rows = distinct_rows(limit, np.flatnonzero(limit.values > 0.6))
                values.append(limit.values[rows])
                jacobians.append(limit.jacobian(rows))
        self._values, self._jacobian = np.concatenate(values), np.vstack(jacobians).T
        self.rows, self.offsets = move_limits(state.model, self.reach)

    def evaluate(
        self, p: Floats, floors: Ints, allowed: Bools, guess: Ints
    ) -> tuple[Ints, Floats, Floats]:
        """Each individual's sections, cost and largest utilisation. It is near `guess`."""
        spans = self._spans + (self._Ds @ p.T).transpose(2, 0, 1)
        lengths = np.sqrt(np.einsum("ibd,ibd->ib", spans, spans))
        per_compression = np.maximum(self._per_buckling, self._per_crushing)[None]
        if self.move_count:
            stretch = (np.square(lengths / self._lengths) - 1).astype(np.float32)
            per_compression = np.einsum("ib,bs->ibs", stretch, self._per_buckling_slope)
            per_compression += self._per_buckling
            np.maximum(per_compression, self._per_crushing, out=per_compression)
        barred = (np.arange(len(self.areas)) < floors[:, :, None]) * np.float32(1e3)
        if self.most is not None:
            barred += ~allowed[:, None] * np.float32(2e3)

        chosen = np.maximum(guess, floors)
        tension, compression = _envelope(self._response(p, chosen)[0].astype(np.float32))
        used = compression[:, :, None] * per_compression
        np.maximum(used, np.einsum("ib,bs->ibs", tension, self._per_tension), out=used)
        if len(self._starts) < len(self._groups):
            used = np.stack([part.max(axis=1) for part in np.split(used, self._starts[1:], 1)], 1)
        # The forces may change with the sections, so some designs take a chance on them.
        chance = 1 + 0.04 * self._redundant * (np.arange(len(p)) % 3).astype(np.float32)
        np.maximum(used, chance[:, None, None], out=used)
        chosen = np.add(used, barred, out=used).argmin(axis=2)

        forces, others = self._response(p, chosen)
        (tension, compression), each = _envelope(forces), chosen[:, self._groups]
        in_tension = tension * self._per_tension[np.arange(len(self._groups)), each]
        in_compression = (
            compression * np.take_along_axis(per_compression, each[:, :, None], 2)[:, :, 0]
        )
        worst = np.maximum(np.maximum(in_tension, in_compression).max(axis=1), others)
        return chosen, (self.areas[each] * lengths) @ self._costs + self._fixed_cost, worst

    def _response(self, p: Floats, chosen: Ints) -> tuple[Floats, Floats]:
        """The forces, and the largest utilisation of any other limit."""
        change = np.hstack([p, np.log(self.areas[chosen] / self.present)]) @ self._Dforces
        return self._forces + change.reshape(len(p), *self._forces.shape), self._others(p, chosen)

    def _others(self, p: Floats, chosen: Ints) -> Floats:
        change = np.hstack([p, 1 - self.present / self.areas[chosen]])
        return (self._values + change @ self._jacobian).max(axis=1)

    def inside(self, p: Floats) -> Floats:
        """Each move, projected in turn on the limits that it passes."""
        p = p.clip(-self.reach, self.reach)
        for _ in range(3 if self.move_count else 0):
            missed = p @ self.rows.T + self.offsets
            violated = np.flatnonzero(missed.min(axis=0) < -1e-9)
            for row, offset in zip(self.rows[violated], self.offsets[violated], strict=True):
                p = p - np.outer(np.minimum(p @ row + offset, 0), row / (row @ row))
        return p


def _envelope(forces: NDArray[np.floating]) -> tuple[Floats, Floats]:
    return forces.max(axis=1, initial=0.0), -forces.min(axis=1, initial=0.0)


class ExactModel(LinearModel):
    """For fixed joints. Only the eigenvalues are predicted."""

    _predicted = (FrequencyLimit, SwayLimit)

    def __init__(self, state: State) -> None:
        super().__init__(state, 0.0)
        self._state = state
        self._kappa = state.kappa / state.areas

    @property
    def size(self) -> int:
        return super().size + len(self._state.K) ** 3 // 6

    def _response(self, p: Floats, chosen: Ints) -> tuple[Floats, Floats]:
        state, model = self._state, self._state.model
        areas = self.areas[chosen][:, model.groups]
        kappa, loads = areas * self._kappa, model.loads[None]
        if model.lumped_gravity is not None:
            weights = areas * model.bars.unit_weight * state.lengths
            loads = loads + (weights @ model.lumped_gravity).swapaxes(0, 1)
        if model.imposed is not None:
            loads = loads - (kappa[:, None] * state.P_0) @ state.B
        K = state.B.T @ (kappa[:, :, None] * state.B) + model.springs
        y = np.linalg.solve(K, loads.mT).mT
        P = (y @ state.B.T + state.P_0)[:, model.scenarios.ultimate]
        forces = P * (kappa * state.lengths)[:, None]
        moved = abs(y[:, model.scenarios.service] @ model.displacement_gauges.T)
        others = np.maximum(self._others(p, chosen), moved.max(axis=(1, 2), initial=0.0))
        return forces[:, :, self._bars], others


def surrogate(state: State, reach: float) -> LinearModel:
    redundant = len(state.areas) + np.count_nonzero(state.model.springs) > len(state.K)
    if redundant and not state.model.move_count and len(state.K) <= _EXACT_UP_TO:
        return ExactModel(state)
    return LinearModel(state, reach)
