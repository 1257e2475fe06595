"""The commands and their flags. Nothing numerical is imported here."""

import argparse
import math
from pathlib import Path

from .. import __version__
from ..export import WRITERS
from .init import example_names

_EXIT_CODES = """\
start with:
  trussopt init bridge
  trussopt design bridge.toml

exit codes:
  0  done; a design is solved to its tolerance
  2  bad input
  3  no truss can carry the loads
  4  stopped early; the best design so far is written with its true gap
"""
_PROBLEM = "a problem file, TOML or JSON"
_RESULT = "a result.json, or the folder that holds it"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="trussopt",
        description="Find the best truss for a region, supports and loads, and prove it.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"trussopt {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> argparse.ArgumentParser:
        description = f"{text[0].upper()}{text[1:]}."
        return commands.add_parser(name, help=text, description=description, allow_abbrev=False)

    design = command("design", "solve a problem; write result.json, layout.png and truss.vtu")
    design.add_argument("problem", metavar="PROBLEM", type=Path, help=_PROBLEM)
    _add_out(design)
    design.add_argument(
        "--export",
        metavar="EXT,...",
        action="append",
        default=[],
        help=f"also write these formats: {', '.join(WRITERS)}",
    )
    design.add_argument("--no-plot", action="store_true", help="draw no picture")
    design.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    _add_picture(design)
    design.add_argument(
        "--solver",
        choices=("default", "paper"),
        default="default",
        help="paper: NGTN exactly as printed, for study; it does not find the optimum",
    )
    design.add_argument(
        "--alpha", metavar="A", type=float, help="the paper's perturbation (default: 0.5)"
    )

    init = command("init", "write a commented problem file to start from")
    init.add_argument(
        "example",
        metavar="EXAMPLE",
        nargs="?",
        default="cantilever",
        help=f"one of {', '.join(example_names())} (default: cantilever)",
    )
    init.add_argument("--out", metavar="FILE", type=Path, help="default: EXAMPLE.toml")
    init.add_argument("--force", action="store_true", help="replace a file that exists")

    check = command("check", "validate a problem, count its candidates and draw it; no solve")
    check.add_argument("problem", metavar="PROBLEM", type=Path, help=_PROBLEM)
    _add_out(check)
    check.add_argument("--no-plot", action="store_true", help="do not write problem.png")
    check.add_argument("--show", action="store_true", help="open the picture in a window")

    plot = command("plot", "draw a saved result again")
    plot.add_argument("result", metavar="RESULT", type=Path, help=_RESULT)
    plot.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        nargs="?",
        help="a .png, .svg or .pdf (default: layout.png beside the result)",
    )
    plot.add_argument("--case", metavar="NAME", action="append", help="draw this case; repeatable")
    _add_picture(plot)

    export = command("export", "write a saved result for another program")
    export.add_argument("result", metavar="RESULT", type=Path, help=_RESULT)
    export.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+",
        help=f"the extension sets the format: {', '.join(WRITERS)}",
    )
    return parser


def _add_out(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        help="the folder to write to (default: NAME-out for NAME.toml, in the current folder)",
    )


def _add_picture(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--show", action="store_true", help="open the picture in a window")
    parser.add_argument("--deformed", action="store_true", help="draw the deformed shape")
    parser.add_argument("--history", action="store_true", help="add the convergence history")
    parser.add_argument(
        "--view",
        metavar=("ELEVATION", "AZIMUTH"),
        type=angle,
        nargs=2,
        help="where a 3D truss is seen from, in degrees (default: 20 -62)",
    )


def angle(text: str) -> float:
    if not math.isfinite(degrees := float(text)):
        raise ValueError(text)
    return degrees
