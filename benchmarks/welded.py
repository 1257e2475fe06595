"""Welded briefs against textbook trusses: as whole commands, and to the page's first truss."""

import json
import time

from .harness import CASES, header, row, whole_command
from .page import served

BRIEFS = CASES / "welded"


def _first_truss(call, name):
    """Seconds from the page's request to a truss that passes. Its worker is warm, as in use."""
    text, begun = (BRIEFS / f"{name}.toml").read_text(), time.perf_counter()
    job = call("start", name=f"{name}.toml", text=text, analysis=False, replaced=0)["job"]
    while "truss" not in (news := call("progress", job=job)):
        assert not news.get("ended"), news
    seconds = time.perf_counter() - begun
    call("stop", job=job)
    while not call("progress", job=job).get("ended"):
        pass
    return seconds


def main():
    briefs = json.loads((BRIEFS / "expected.json").read_text())
    with served(BRIEFS) as call:
        call("preview", name="roof.toml", text=(BRIEFS / "roof.toml").read_text())
        time.sleep(5)
        firsts = {name: _first_truss(call, name) for name in briefs}
    header("Brief", "Textbook", "Ours", "Saving", "Pieces", "Added restraints", "Seconds", "First")
    for name, known in briefs.items():
        result, seconds = whole_command(BRIEFS / f"{name}.toml")
        row(
            name,
            known["textbook"],
            f"{result['value']:.1f}",
            f"{1 - result['value'] / known['textbook']:.1%}",
            len(result["pieces"]),
            len(result["added_restraints"]),
            f"{seconds:.1f}",
            f"{firsts[name]:.1f}",
        )


if __name__ == "__main__":
    main()
