"""What EN 1993 takes off a cross-section: for slender plates, and for holes."""

import numpy as np

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.ends import EndDetails
from trussopt.domain.mechanics.outlines import ANGLE, DOUBLE_ANGLE, I_SECTION
from trussopt.domain.mechanics.sections import SectionProperties
from trussopt.domain.mechanics.working import Sheet, Working

from .base import Limit, limit
from .plates import plates_of

# Table 5.2: the most c / (t epsilon) of classes 1 to 3, in compression. An angle has only class 3.
_INTERNAL = (33, 38, 42)
_OUTSTAND = (9, 10, 14)
_CLASSES = {"wall": _INTERNAL, "web": _INTERNAL, "flange": _OUTSTAND, "stem": _OUTSTAND}
_CLASSES["leg"] = (0, 0, 15)
_ROUND = (50, 70, 90)


def internal_share(slenderness: Floats, epsilon: Floats) -> Floats:
    """rho of EN 1993-1-5, (4.2), from c / t. It is 1 up to class 3."""
    relative = (slenderness / (28.4 * epsilon * 2)).clip(0.5)
    return np.where(slenderness > _INTERNAL[2] * epsilon, (relative - 0.22) / relative**2, 1.0)


def _outstand_share(slenderness: Floats, epsilon: Floats) -> Floats:
    """Likewise, of (4.3)."""
    relative = (slenderness / (28.4 * epsilon * np.sqrt(0.43))).clip(0.748)
    return np.minimum((relative - 0.188) / relative**2, 1.0)


def effective_area(sections: SectionProperties, epsilon: Floats, w: Working) -> Floats:
    area = w("A_eff", "A", sections.area, "area", "no plate is slender")
    for plates in plates_of(sections, is_between_fillets=True):
        is_internal = plates.kind in ("wall", "web")
        share = (internal_share if is_internal else _outstand_share)(plates.slenderness, epsilon)
        if not (is_slender := share < 1).any():
            continue
        is_lopsided = sections.is_open & ~sections.profiles.has(I_SECTION)
        lost = plates.number * (1 - share) * plates.width * plates.thickness
        area = np.where(is_lopsided, np.minimum(area, share * sections.area), area - lost)
        if isinstance(w, Sheet) and w.picked(is_slender):
            c, rho, relative = (f"{name}_{plates.mark}" for name in ("c", "rho", "lambda_p"))
            t, count = plates.thickness_symbol, w.picked(plates.number)
            k, constant = (4, 0.22) if is_internal else (0.43, 0.188)
            clause = "EN 1993-1-5, 4.4"
            w(c, plates.width_formula, plates.width, "length", f"width of the {plates.kind}")
            value = plates.slenderness / (28.4 * epsilon * np.sqrt(k))
            w(relative, f"{c} / ({t} * 28.4 * epsilon * sqrt({k}))", value, "", clause)
            w(rho, f"({relative} - {constant}) / {relative}^2", share, "", clause)
            by_widths = f"A_eff - {count:g} * (1 - {rho}) * {c} * {t}"
            formula = w.either(is_lopsided, f"min(A_eff, {rho} * A)", by_widths)
            w("A_eff", formula, area, "area", "6.2.2.5")
    return area


def note_class(sections: SectionProperties, epsilon: Floats, w: Working) -> None:
    """That of its slenderest plate. No resistance is worked out from this line."""
    if not isinstance(w, Sheet):
        return
    scale = w.picked(epsilon)
    found: list[tuple[float, tuple[float, ...], str, str]] = []
    if ratio := w.picked(sections.over_wall(sections.diameter)) / scale**2:
        found.append((ratio, _ROUND, "d / (t * epsilon^2)", "tube"))
    for plates in plates_of(sections, is_between_fillets=True):
        if w.picked(plates.number):
            formula = f"({plates.width_formula}) / ({plates.thickness_symbol} * epsilon)"
            ratio = w.picked(plates.slenderness) / scale
            found.append((ratio, _CLASSES[plates.kind], formula, plates.kind))
    if w.picked(sections.profiles.has(ANGLE, DOUBLE_ANGLE)):
        ratio = w.picked((sections.depth + sections.width) / (2 * sections.thickness)) / scale
        found.append((ratio, (0, 0, 11.5), "(h + b) / (2 * t * epsilon)", "legs"))
    if found:
        ratio, limits, formula, kind = max(found, key=lambda each: each[0] / each[1][2])
        number = 1 + sum(ratio > most for most in limits)
        bound = f"up to {limits[number - 1]:g}" if number < 4 else f"over {limits[2]:g}"
        w("c_t", formula, ratio, "", f"Table 5.2, for the {kind}: class {number}, {bound}")


def net_section(
    sections: SectionProperties,
    ends: EndDetails,
    strengths: tuple[Floats, Floats],
    millimetre: float,
    w: Working,
) -> list[Limit]:
    """`strengths` are f_y / gamma_M0 and f_u / gamma_M2.

    Every open section has the rule of EN 1993-1-8, 3.10.3, for angles, as 6.2.3(5) suggests.
    """
    own, h, b = sections.profiles, sections.depth, sections.width
    parts = w.given("n_a", 1.0 + own.has(DOUBLE_ANGLE), "", "parts side by side")
    t = w.given("t_max", sections.thickness, "length", "the thickest plate")
    is_by_short_leg = own.has(ANGLE, DOUBLE_ANGLE) & (b > h)
    area = sections.area - is_by_short_leg * parts * (b - h) * t
    w("A_eq", "A", area, "area")
    w("A_eq", "A - n_a * (b - h) * t", area, "area", "as an equal angle", is_by_short_leg)
    formula, clause = "A_eq * f_y / gamma_M0", "EN 1993-1-8, 4.13"
    found = [limit(w, "N_eq_Rd", formula, area * strengths[0], clause, is_by_short_leg)]
    if not ends.bolts.any():
        return found

    clearance = np.where(ends.diameter > 26 * millimetre, 3.0, 2.0) * millimetre
    hole = np.where(ends.hole > 0, ends.hole, ends.diameter + clearance).clip(1e-30)
    w.given("d_0", hole, "length", "diameter of a hole")
    w.given("n_l", ends.lines, "", "lines of bolts")
    net = (area - parts * ends.lines * hole * t).clip(1e-6 * area)
    w("A_net", "A_eq - n_a * n_l * d_0 * t_max", net, "area", "6.2.2.2")
    is_flat = sections.is_flat & (ends.bolts > 0)
    formula = "0.9 * A_net * f_u / gamma_M2"
    found.append(limit(w, "N_u_Rd", formula, 0.9 * net * strengths[1], "6.2.3, (6.7)", is_flat))

    w.given(
        "p_1", np.maximum(ends.pitch, 2.5 * hole), "length", "pitch, or 2.5 holes if that is more"
    )
    least = np.where(ends.bolts == 2, 0.4, 0.5)
    beta = least + (0.7 - least) * (ends.pitch / (2.5 * hole) - 1).clip(0, 1)
    start = w.either(ends.bolts == 2, "0.4 + 0.3", "0.5 + 0.2")
    w("beta", f"{start} * min(p_1 / (2.5 * d_0) - 1, 1)", beta, "", "EN 1993-1-8, Table 3.8")
    clause, formula = "EN 1993-1-8, 3.10.3", "beta * A_net * f_u / gamma_M2"
    several = sections.is_open & (ends.bolts > 1)
    found.append(limit(w, "N_u_Rd", formula, beta * net * strengths[1], clause, several))

    edge = np.where(ends.edge > 0, ends.edge, 1.2 * hole)
    w.given("e_2", edge, "length", "edge distance")
    beside = np.minimum(parts * 2 * (edge - hole / 2) * t, 0.9 * net).clip(1e-6 * area)
    formula = "min(n_a * 2 * (e_2 - d_0 / 2) * t_max, 0.9 * A_net) * f_u / gamma_M2"
    one = sections.is_open & (ends.bolts == 1)
    return [*found, limit(w, "N_u_Rd", formula, beside * strengths[1], clause, one)]
