"""The line on which each key of a valid TOML or JSON text stands. Neither parser tells."""

import re
from collections import Counter
from contextlib import suppress

from trussopt.base.errors import Key

_TOKEN = re.compile(
    r'''\#.* | """(?:\\.|\\\n|[^\\])*?"{3,5} | \'\'\'[\s\S]*?\'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'
    | [][{}=:,.\n] | [^][{}=:,.\s\#"']+''',
    re.VERBOSE,
)


def key_lines(text: str) -> dict[Key, int]:
    scanner = _Scanner(text)
    with suppress(IndexError, RecursionError):  # the lines found so far still help
        scanner.document()
    return scanner.lines


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[Key, int] = {}
        self._tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text):
            if token[0] != "#":
                self._tokens.append((token, line))
            line += token.count("\n")
        self._tokens.append(("\n", line))
        self._tokens.reverse()

    def document(self) -> None:
        if self._ahead() == "{":
            self._value(())
        table: Key = ()
        repeats: Counter[Key] = Counter()
        while self._ahead():
            if self._tokens[-1][0] != "[":
                self._entry(table)
                continue
            line, listed, table = self._tokens[-1][1], self._tokens[-2][0] == "[", ()
            names = self._names(until=("\n",))
            for depth, name in enumerate(names, 1):
                table = (*table, name)
                self.lines.setdefault(table, line)
                repeats[table] += listed and depth == len(names)
                if repeats[table]:
                    table = (*table, repeats[table] - 1)
            self.lines[table] = line

    def _ahead(self) -> str:
        """The next token that is no separator."""
        while self._tokens[-1][0] in ("\n", ","):
            self._tokens.pop()
        return self._tokens[-1][0]

    def _names(self, until: tuple[str, ...]) -> list[str]:
        names = []
        while (token := self._tokens.pop()[0]) not in until:
            if token not in ("[", "]", ".", "\n"):
                names.append(token.strip("\"'"))
        return names

    def _entry(self, table: Key) -> None:
        line = self._tokens[-1][1]
        for name in self._names(until=("=", ":")):
            table = (*table, name)
            self.lines.setdefault(table, line)
        self._value(table)

    def _value(self, key: Key) -> None:
        opening = self._ahead()
        self.lines.setdefault(key, self._tokens.pop()[1])
        if opening not in ("[", "{"):
            while self._tokens[-1][0] not in ("\n", ",", "]", "}"):
                self._tokens.pop()
            return
        index = 0
        while self._ahead() not in ("]", "}"):
            if opening == "[":
                self._value((*key, index))
            else:
                self._entry(key)
            index += 1
        self._tokens.pop()
