"""Small pieces of messages."""

from collections.abc import Iterable
from difflib import get_close_matches

AXES = "xyz"


def point(coordinates: Iterable[float]) -> str:
    return "[" + ", ".join(f"{value + 0.0:.8g}" for value in coordinates) + "]"


def rounded(value: float, digits: int) -> str:
    """To significant digits, with an exponent only where one is easier to read."""
    short = float(f"{value:.{digits}g}")
    return f"{short:,.12g}" if 1e-4 <= abs(short) < 1e7 else f"{short:.{digits}g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The nearest valid spelling, or else the whole choice."""
    options = list(valid)
    close = get_close_matches(word.lower(), options, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(options)}."
