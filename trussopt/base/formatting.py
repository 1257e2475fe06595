"""Small pieces of messages."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

AXES = "xyz"


def point(coordinates: Iterable[float]) -> str:
    return "[" + ", ".join(f"{value + 0.0:.8g}" for value in coordinates) + "]"


def rounded(value: float, digits: int) -> str:
    """To significant digits, with an exponent only where one is easier to read."""
    short = float(f"{value:.{digits}g}") + 0.0
    return f"{short:,.12g}" if 1e-4 <= abs(short) < 1e7 else f"{short:.{digits}g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The nearest valid spelling, or else the whole choice."""
    options = list(valid)
    by_letters = {option.lower(): option for option in reversed(options)}
    if close := get_close_matches(word.lower()[:100], by_letters, n=1):
        return f"Did you mean '{by_letters[close[0]]}'?"
    return f"Use one of: {', '.join(options[:16])}{', ...' if len(options) > 16 else '.'}"


def listed(names: list[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def printable(text: str) -> str:
    """Without control characters, which XML forbids and a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def folded(name: str) -> str:
    """Equal for names that differ only in letter case, spaces or Unicode form."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
