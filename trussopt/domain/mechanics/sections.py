"""Round bars and tubes. A round bar is a tube whose wall is half its diameter."""

import numpy as np

from trussopt.domain.problem.tables import Section, Sections


def wall_ratio(sections: Sections) -> float:
    return sections.wall_ratio if sections.shape == "tube" else 0.5


def shape_factor(ratio: float) -> float:
    """The second moment over the area squared."""
    bore = (1 - 2 * ratio) ** 2
    return (1 + bore) / (4 * np.pi * (1 - bore))


def properties(section: Section) -> tuple[float, float]:
    """The area and second moment: as listed, or else from the diameter and wall."""
    diameter = section.diameter or 1.0
    ratio = section.wall / diameter if section.wall else 0.5
    area = np.pi * ratio * (1 - ratio) * diameter**2
    return section.area or area, section.second_moment or shape_factor(ratio) * area**2
