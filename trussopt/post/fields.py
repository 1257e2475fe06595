"""What exports share: three components for every vector, and case names that any format takes."""

import re

import numpy as np
from numpy.typing import NDArray


def in_space(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """2D vectors get z = 0."""
    return np.pad(vectors, [(0, 0)] * (vectors.ndim - 1) + [(0, 3 - vectors.shape[-1])])


def labels(cases: list[str]) -> list[str]:
    """Distinct names of ASCII letters, digits, - and _."""
    plain = [re.sub(r"[^A-Za-z0-9-]+", "_", name).strip("_")[:40] for name in cases]
    if all(plain) and len({name.lower() for name in plain}) == len(plain):
        return plain
    return [f"{number}_{name}".rstrip("_") for number, name in enumerate(plain, 1)]
