"""A sized truss against its requirements, by an analysis that shares nothing with the searches."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.dofs import connected_nodes
from trussopt.domain.mechanics.sections import SectionProperties
from trussopt.domain.mechanics.stability import buckling_factor, count_mechanisms
from trussopt.domain.mechanics.vibration import natural_frequencies
from trussopt.domain.result import BarCheck, Checks, LimitCheck

from .frame import corner_angles
from .model import Structure

_UNBOUNDED = 1e12


class Verification:
    def __init__(self, structure: Structure, members: Ints, sections: SectionProperties) -> None:
        self._structure, self._members, self._sections = structure, members, sections
        self._needs, self._scenarios = structure.requirements, structure.scenarios
        self._bars, self._lengths = structure.bars(members), bar_lengths(structure.points, members)
        self._held = structure.points, members, structure.supports
        self._stiffnesses = structure.stiffnesses(members, sections.area)
        self.response = structure.analyse(members, sections.area)
        self.forces = self.response.forces[self._scenarios.ultimate]
        """In the ultimate cases."""

    @cached_property
    def mechanisms(self) -> int:
        return count_mechanisms(*self._held)

    @cached_property
    def _resistances(self) -> Floats:
        return np.array(self._needs.resistances(self._sections, self._bars, self._lengths))

    @cached_property
    def utilisations(self) -> Floats:
        """(3, ultimate cases, m): of tension, crushing and buckling."""
        signed = np.array([1.0, -1.0, -1.0])[:, None, None] * self.forces
        return np.minimum(signed.clip(0) / self._resistances[:, None].clip(1e-300), _UNBOUNDED)

    @cached_property
    def displacement_shares(self) -> Floats:
        """(service cases, n, d): of their limits."""
        limits = self._needs.displacement_limits[self._needs.rows(np.arange(len(self._held[0])))]
        moved, settled = self.response.displacements, self._scenarios.settlements
        # How far a support settles is given, and no design can change it.
        return abs(moved if settled is None else moved - settled)[self._scenarios.service] / limits

    def demands(self) -> Floats:
        """(k,): how far each scenario goes, 1 being its limit."""
        scenarios, found = self._scenarios, np.zeros(len(self._scenarios))
        found[scenarios.service] = self.displacement_shares.max(axis=(1, 2), initial=0.0)
        bars = self.utilisations.max(axis=(0, 2), initial=0.0)
        found[scenarios.ultimate] = np.maximum(found[scenarios.ultimate], bars)
        for sway in self._sway():
            case = scenarios.names.index(sway.case or "")
            found[case] = max(found[case], sway.utilisation)
        return np.where(self.response.carried, found, np.inf)

    @cached_property
    def frequencies(self) -> Floats:
        needs, count = self._needs, len(self._needs.frequencies)
        if not count or self.mechanisms:
            return np.zeros(count)
        masses = self._bars.unit_weight * self._sections.area * self._lengths / needs.gravity
        at_nodes = needs.masses[needs.rows(np.arange(len(self._held[0])))]
        return natural_frequencies(self._held, self._stiffnesses, masses, at_nodes, count)

    def growth(self, with_sway: bool = True) -> float:
        """The factor on every area that the limits on the truss as a whole call for."""
        limits = [*self._displacement(), *self._frequency(), *(self._sway() if with_sway else ())]
        return max((limit.utilisation for limit in limits), default=0.0)

    def record(self, with_members: bool = True) -> Checks:
        needs, bars = self._needs, self._bar_checks() if with_members else []
        limits = [*self._worst_bar(bars), *self._displacement(), *self._frequency()]
        if needs.buckling_factor or len(needs.frequencies):
            limits.append(LimitCheck("mechanisms", self.mechanisms, 0, 2.0 * bool(self.mechanisms)))
        compressed = self.forces.min(axis=0, initial=0.0) < -1e-6 * abs(self.forces).max(
            initial=0.0
        )
        held = connected_nodes(self._members[compressed], len(self._held[0]))
        return Checks(
            code=needs.code.title if needs.member_buckling else "stress limits",
            limits=[*limits, *self._sway(), *self._shape()],
            bars=bars,
            frequencies=self.frequencies.tolist(),
            span=needs.span,
            held_out_of_plane=np.flatnonzero(held).tolist() if self._held[0].shape[1] == 2 else [],
            assumptions=self._assumptions() if with_members else [],
        )

    def _assumptions(self) -> list[str]:
        code = self._needs.code
        if not self._needs.member_buckling:
            return ["The buckling of single bars is not checked."]
        factors = ", ".join(f"{name} = {value:g}" for name, value in code.factors.items())
        pinned = "Bars are pinned, and buckle between their joints."
        if (self._bars.buckling_length != 1).any():
            pinned = "Bars are pinned. A group's buckling_length scales its bars' lengths."
        return [
            pinned,
            *code.assumptions(self._sections, self._bars),
            *[f"Factors: {factors}."] * bool(factors),
        ]

    def _bar_checks(self) -> list[BarCheck]:
        if not len(self.forces) or not np.isfinite(self._resistances).any():
            return []
        m, names = len(self._members), self._scenarios.take(self._scenarios.ultimate).names
        kinds, cases = np.divmod(self.utilisations.reshape(-1, m).argmax(axis=0), len(names))
        return [
            BarCheck(
                case=names[case],
                force=float(self.forces[case, bar]),
                resistance=float(resistance) if np.isfinite(resistance) else None,
                clause=self._needs.code.clauses[kind],
                utilisation=float(self.utilisations[kind, case, bar]),
                mode=("tension", "compression", "buckling")[kind],
            )
            for bar, (kind, case, resistance) in enumerate(
                zip(kinds, cases, self._resistances[kinds, range(m)], strict=True)
            )
        ]

    def _worst_bar(self, bars: list[BarCheck]) -> Iterator[LimitCheck]:
        if bars:
            at, bar = max(enumerate(bars), key=lambda each: each[1].utilisation)
            yield LimitCheck(
                "members", abs(bar.force), bar.resistance or 0.0, bar.utilisation, bar.case, at
            )

    def _displacement(self) -> Iterator[LimitCheck]:
        limited = self._structure.has_modulus and np.isfinite(self._needs.displacement_limits).any()
        if limited and len(self._scenarios.service):
            shares = self.displacement_shares
            case, node, axis = map(int, np.unravel_index(shares.argmax(), shares.shape))
            limit = float(self._needs.displacement_limits[self._needs.rows(np.array(node)), axis])
            share, name = float(shares.max()), self._scenarios.names[self._scenarios.service[case]]
            if np.isfinite(limit):
                yield LimitCheck("displacement", share * limit, limit, share, name, node=node)

    def _frequency(self) -> Iterator[LimitCheck]:
        for mode, (found, least) in enumerate(
            zip(self.frequencies, self._needs.frequencies, strict=False)
        ):
            if found:
                yield LimitCheck(
                    f"frequency {mode + 1}", float(found), float(least), float(least / found) ** 2
                )

    def _sway(self) -> Iterator[LimitCheck]:
        least = self._needs.buckling_factor
        if (
            least
            and self._structure.has_modulus
            and not self.mechanisms
            and (found := self._buckling)
        ):
            name = self._scenarios.names[self._scenarios.intact[found[1]]]
            yield LimitCheck("overall buckling", found[0], least, least / found[0], name)

    @cached_property
    def _buckling(self) -> tuple[float, int] | None:
        forces = self.response.forces[self._scenarios.intact]
        return buckling_factor(*self._held, self._stiffnesses, forces, 1 + 1e-7)

    def _shape(self) -> Iterator[LimitCheck]:
        needs, shortest = self._needs, float(self._lengths.min())
        if needs.min_length:
            share = needs.min_length / shortest
            yield LimitCheck(
                "length", shortest, needs.min_length, share, member=int(self._lengths.argmin())
            )
        if needs.min_angle:
            angles, joints = corner_angles(self._held[0], self._members)
            if len(angles):
                least = max(float(angles.min()), 1e-9)
                yield LimitCheck(
                    "angle",
                    least,
                    needs.min_angle,
                    needs.min_angle / least,
                    node=int(joints[angles.argmin()]),
                )
        if needs.max_sections and needs.catalogue:
            count = np.unique([self._sections.area, self._sections.second_moment], axis=1).shape[1]
            yield LimitCheck("sections", count, needs.max_sections, count / needs.max_sections)
