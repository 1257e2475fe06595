"""Textbook trusses, as joints and bars."""

from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .sightlines import distinct

Web = Literal["Pratt", "Howe", "Warren", "posted Warren", "hung Warren"]
Bracing = Literal["spiral", "zigzag", "K", "laced"]


class Form(NamedTuple):
    points: Floats
    members: Ints


def _form(bars: list[tuple[Floats, Floats]]) -> Form:
    """From the ends of each bar. Ends at one place are a joint, and bars of no length go."""
    ends = np.array(bars, dtype=float).reshape(2 * len(bars), -1)
    keys = np.rint((ends - ends.min(axis=0)) / np.ptp(ends, axis=0).max() * 1e7 + 0.25)
    order = np.lexsort(keys.T[::-1])
    is_first = np.append(True, (keys[order[1:]] != keys[order[:-1]]).any(axis=1))
    numbers = np.empty_like(order)
    numbers[order] = np.cumsum(is_first) - 1
    members = distinct(numbers.reshape(-1, 2), len(ends))
    return Form(ends[order[is_first]], members[members[:, 0] != members[:, 1]])


def _halved(joints: Floats) -> list[Floats]:
    return [joints[0], *(joint for a, b in pairwise(joints) for joint in ((a + b) / 2, b))]


def girder(chord: Floats, other: Floats, web: Web, apex: int, posts: tuple[bool, bool]) -> Form:
    """A plane truss with the (n, 2) joints `chord`, and a second chord through the points `other`.

    A Pratt truss has diagonals that are in tension under downward loads, where the shear changes
    sign at joint `apex`; a Howe truss has the others. A Warren truss has the second chord's joints
    at mid-panel; its verticals halve the panels of the first chord ("posted") or of the second
    ("hung"). An end without a post closes in a triangle.
    """
    other = other.copy()
    for end, post in zip((0, -1), posts, strict=True):
        other[end] = other[end] if post else chord[end]
    if web.endswith("Warren"):
        full = other.copy()
        if len(full) > 2:  # the chord keeps its line up to the last diagonal
            for end, inner, post in zip((0, -1), (1, -2), posts, strict=True):
                full[end] = full[end] if post else chord[end] + full[inner] - chord[inner]
        middles = (full[:-1] + full[1:]) / 2
        first, second, bars = list(chord), list(middles), list[tuple[Floats, Floats]]()
        if web == "posted Warren":
            first = _halved(chord)
            bars += zip(first[1::2], middles, strict=True)
        if web == "hung Warren":
            second = _halved(middles)
            bars += zip(second[1::2], chord[1:-1], strict=True)
        bars += [*pairwise(first), *pairwise([other[0], *second, other[-1]])]
        bars += [*zip(chord[:-1], middles, strict=True), *zip(chord[1:], middles, strict=True)]
        return _form([*bars, (chord[0], other[0]), (chord[-1], other[-1])])
    top, bottom = (chord, other) if (chord - other)[:, 1].sum() > 0 else (other, chord)
    bars = [*pairwise(chord), *pairwise(other), *zip(chord, other, strict=True)]
    for panel in range(len(chord) - 1):
        falling = (panel < apex) == (web == "Pratt")
        bars.append((top[panel], bottom[panel + 1]) if falling else (bottom[panel], top[panel + 1]))
    return _form(bars)


def mast(
    base: Floats, top: Floats, panels: int, taper: float, bracing: Bracing, tip: Floats | None
) -> Form:
    """Four legs from the (4, 3) corners `base`, in order, up to a square about the point `top`.

    `taper` is the size of that square over the base's. Four more bars join it to any `tip`.
    """
    corners = top + taper * (base - base.mean(axis=0))
    shares = np.linspace(0, 1, panels + 1)[:, None, None]
    levels = base + shares * (corners - base)
    bars: list[tuple[Floats, Floats]] = []
    if bracing == "laced":  # neighbouring legs have their joints at alternate levels
        for leg in range(4):
            own = [0, *range(1 + leg % 2, panels, 2), panels]
            bars += pairwise(levels[own, leg])
            pair = (leg, (leg + 1) % 4) if leg % 2 else ((leg + 1) % 4, leg)
            bars += pairwise([levels[level, pair[level % 2]] for level in range(panels + 1)])
            bars.append((levels[-1, leg], levels[-1, leg - 1]))
    for level, (low, high) in enumerate(pairwise(levels) if bracing != "laced" else ()):
        middles = (high + np.roll(high, 1, axis=0)) / 2
        for a, b in ((leg - 1, leg) for leg in range(4)):
            bars.append((low[a], high[a]))
            if bracing == "K":
                bars += [
                    (end, middles[b]) for end in (low[a], low[b], high[a], high[b], middles[a])
                ]
                continue
            bars.append((high[a], high[b]))
            bars.append(
                (low[b], high[a]) if bracing == "zigzag" and level % 2 else (low[a], high[b])
            )
    bars += [(corner, tip) for corner in corners] if tip is not None else [(corners[0], corners[2])]
    return _form(bars)


def space_grid(xs: Floats, ys: Floats, level: float, other_level: float) -> Form:
    """Square on offset square: a grid of joints at `level`, and one at the middles of its bays."""
    grid = np.stack([*np.meshgrid(xs, ys, indexing="ij"), np.full((len(xs), len(ys)), level)], 2)
    middles = (grid[:-1, :-1] + grid[1:, 1:]) / 2
    middles[:, :, 2] = other_level
    bars: list[tuple[Floats, Floats]] = []
    for layer in (grid, middles):
        for line in (*layer, *layer.swapaxes(0, 1)):
            bars += pairwise(line)
    for i, j in np.ndindex(middles.shape[:2]):
        bars += [(middles[i, j], corner) for corner in grid[i : i + 2, j : j + 2].reshape(4, 3)]
    return _form(bars)


def _laced(first: Floats, second: Floats) -> list[tuple[Floats, Floats]]:
    """Posts and a zigzag between two chords, whose joints are opposite each other."""
    zigzag = [(first, second)[at % 2][at] for at in range(len(first))]
    return [*zip(first, second, strict=True), *pairwise(zigzag)]


def triangular_girder(first: Floats, second: Floats, offset: Floats) -> Form:
    """Two chords with (n, 3) joints, and a third at `offset` from the middles of their panels."""
    third = (first[1:] + first[:-1] + second[1:] + second[:-1]) / 4 + offset
    bars = [*pairwise(first), *pairwise(second), *pairwise(third), *_laced(first, second)]
    for ends in (first[1:], first[:-1], second[1:], second[:-1]):
        bars += zip(ends, third, strict=True)
    return _form(bars)


def box_girder(first: Floats, second: Floats, offset: Floats) -> Form:
    """Two chords with (n, 3) joints, two more at `offset` from them, and a diagonal in each end."""
    chords = [first, second, second + offset, first + offset]
    bars = [(first[end], chords[2][end]) for end in (0, -1)]
    for face, chord in enumerate(chords):
        bars += [*pairwise(chord), *_laced(*(chord, chords[face - 1])[:: (-1) ** face])]
    return _form(bars)
