"""The names by which a given truss knows its nodes and members."""

from collections.abc import Sequence

from trussopt.base.formatting import suggestion

from .tables import Truss


class Numbering:
    """Positions from 0, or the ids that a file brought."""

    def __init__(self, noun: str, count: int, ids: Sequence[int | str] | None) -> None:
        self._noun, self._count = noun, count
        self.ids = None if ids is None else [str(name) for name in ids]
        self._positions = {name: index for index, name in enumerate(self.ids or [])}

    def name(self, position: int) -> str:
        return str(position) if self.ids is None else self.ids[position]

    def position(self, name: int | str) -> int:
        """Raises `ValueError` for an unknown one."""
        if self.ids is None:
            return self.counted(name)
        if str(name) not in self._positions:
            hint = suggestion(str(name), self.ids[:2000])
            raise ValueError(f"there is no {self._noun} {name}. {hint}")
        return self._positions[str(name)]

    def counted(self, name: int | str) -> int:
        if isinstance(name, str) or name >= self._count:
            raise ValueError(
                f"there is no {self._noun} {name}. {self._noun.capitalize()}s are counted from 0 "
                f"to {self._count - 1}."
            )
        return name

    def end(self, name: int | str) -> int:
        """In a pair of `members`, a number is always a position."""
        return self.position(name) if isinstance(name, str) else self.counted(name)


def node_numbering(truss: Truss) -> Numbering:
    return Numbering("node", len(truss.nodes), truss.node_ids)


def member_numbering(truss: Truss) -> Numbering:
    return Numbering("member", len(truss.members or []), truss.member_ids)
