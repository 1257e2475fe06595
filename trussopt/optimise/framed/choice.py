"""The cheapest sections of a plan that pass together, under frozen forces."""

from itertools import combinations
from math import comb

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.optimise.sizing.budget import WorkBudget

from .elimination import Elimination
from .options import Options
from .sides import Assessed, SideTables

# Multiples of the price that the bars alone put on a limit of the whole truss.
_MULTIPLES = np.array([0.3, 0.55, 0.75, 0.9, 1.0, 1.15, 1.4, 2.0, 4.0])
# Under `max_sections`: how many sections are considered, and how many sets of them are listed
# and are solved for.
_POOL = 13
_MOST_SETS = 3000
_MOST_SOLVED = 24


class Choice:
    """Its arrays over variables hold positions in the shortlists."""

    def __init__(
        self, options: Options, shortlists: list[Ints], assessed: Assessed, budget: WorkBudget
    ) -> None:
        self._options = options
        self._shortlists = shortlists
        self._budget = budget
        self._sides = SideTables(options, shortlists, assessed, budget)
        sizes = [options.outer_sizes[each] for each in shortlists]
        butted = options.plan.butted
        self._butts = [3 * options.failure * (sizes[a][:, None] != sizes[b]) for a, b in butted]
        self._scopes = [*butted, *self._sides.scopes]
        self._elimination = Elimination([len(each) for each in shortlists], self._scopes)
        self._own = options.costs + options.penalties
        self._multiples = _MULTIPLES if options.prices.any() else np.zeros(1)
        budget.spent += 0.1 * len(self._scopes)

    def unlimited(self, cutoff: float) -> Ints | None:
        """The section of each variable, however many differ; None if it is over the `cutoff`."""
        return self._best(np.ones((1, self._own.shape[1]), dtype=bool), cutoff)[0]

    def limited(self, free: Ints, hinted: Ints, most: int, cutoff: float) -> Ints | None:
        """With at most `most` sections, from those near the `free` choice and the `hinted`."""
        pool = self._pool(free, hinted)
        while comb(len(pool), most) > _MOST_SETS:
            sets = np.array([np.delete(pool, each) for each in range(len(pool))])
            pool = sets[self._best(self._marked(sets), np.inf)[1]]
        sets = np.array(list(combinations(pool, most)))
        # No variable is taken to be cheaper than with a free choice, which its joints decided.
        each = np.arange(len(free))
        own = np.full(self._own.shape, 1e3 * self._options.failure)
        for variable, rows in enumerate(self._shortlists):
            own[variable, rows] = self._own[variable, rows]
        floors = own[each, free][:, None]
        guesses = np.where(own < floors, 2 * floors - own, own)[:, sets].min(axis=2).sum(axis=0)
        bounds = own[:, sets].min(axis=2).sum(axis=0) + self._options.fixed_cost
        order = np.argsort(guesses, kind="stable")
        order = order[bounds[order] < cutoff][: _MOST_SOLVED * (1 + 3 * np.isinf(cutoff))]
        self._budget.spent += sets.size * len(free) / 1e5
        return self._best(self._marked(sets[order]), cutoff)[0] if len(order) else None

    def _pool(self, free: Ints, hinted: Ints) -> Ints:
        """With the sections that are a little dearer, and no narrower, for the most variables."""
        widths = self._options.tubes.b
        scores = np.zeros(self._own.shape[1])
        for own, rows, row in zip(self._own, self._shortlists, free, strict=True):
            is_near = (own[rows] <= 1.35 * own[row]) & (own[rows] >= own[row])
            is_near &= widths[rows] >= 0.85 * widths[row]
            scores[rows] += is_near * np.sqrt(own[row]) * (1.4 - own[rows] / own[row])
        pool = np.union1d(free, hinted)
        scores[pool] = 0
        best = np.argsort(-scores, kind="stable")[: max(_POOL - len(pool), 1)]
        return np.union1d(pool, best[scores[best] > 0])

    def _marked(self, sets: Ints) -> Bools:
        marked = np.zeros((len(sets), self._own.shape[1]), dtype=bool)
        np.put_along_axis(marked, sets, True, axis=1)
        return marked

    def _best(self, allowed: Bools, cutoff: float) -> tuple[Ints | None, int]:
        """Over these (sets, sections), and the set that gives it."""
        options = self._options
        sets = np.repeat(np.arange(len(allowed)), len(self._multiples))
        multiples = np.tile(self._multiples, len(allowed))[:, None]
        barred = np.where(allowed[sets], 0.0, 100 * options.failure)
        costs = [
            self._own[variable, rows] + barred[:, rows] + multiples * options.prices[variable, rows]
            for variable, rows in enumerate(self._shortlists)
        ]
        chosen = np.zeros((len(sets), len(costs)), dtype=np.intp)
        values = np.full(len(sets), -np.inf)
        stale = np.ones(len(sets), dtype=bool)
        # Filling a table only raises values, so a stale one is a bound, and few are solved again.
        while values[best := int(values.argmin())] < cutoff:
            if stale[best]:
                again = np.flatnonzero(
                    stale & (values < min(cutoff, 1.03 * max(values[best], 1e-300)))
                )
                tables = [*self._butts, *self._sides.tables]
                chosen[again] = self._elimination.least([each[again] for each in costs], tables)
                values[again] = self._values(chosen[again], barred[again], tables)
                stale[again] = False
                self._budget.spent += (
                    0.05 * len(costs) + len(again) * self._elimination.entries / 9e5
                )
            elif self._sides.fill(chosen[best]):
                stale[:] = True
            else:
                return self._rows(chosen[best : best + 1])[0], int(sets[best])
        return None, 0

    def _rows(self, chosen: Ints) -> Ints:
        return np.array([rows[own] for rows, own in zip(self._shortlists, chosen.T, strict=True)]).T

    def _values(self, chosen: Ints, barred: Floats, tables: list[Floats]) -> Floats:
        options = self._options
        rows = self._rows(chosen)
        values = self._own[np.arange(rows.shape[1]), rows].sum(axis=1) + options.fixed_cost
        values += np.take_along_axis(barred, rows, axis=1).sum(axis=1)
        for scope, table in zip(self._scopes, tables, strict=True):
            values += table[tuple(chosen.T[list(scope)])]
        return np.asarray(values + options.penalty(options.of_limits(rows)))
