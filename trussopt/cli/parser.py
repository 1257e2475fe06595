"""The commands and their flags. Nothing numerical is imported here."""

import argparse
import math
from pathlib import Path

from .. import __version__
from ..export import WRITERS
from ..plots import KINDS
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
    _add_outputs(design)
    _add_picture(design)
    _add_overlays(design)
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
    plot.add_argument("--kind", choices=KINDS, default="layout", help="default: layout")
    _add_picture(plot)
    _add_overlays(plot)

    export = command("export", "write a saved result for another program")
    export.add_argument("result", metavar="RESULT", type=Path, help=_RESULT)
    export.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+",
        help=f"the extension sets the format: {', '.join(WRITERS)}",
    )
    _add_solid(export)

    analyze = command("analyze", "find the forces, displacements and mechanisms of a given truss")
    analyze.add_argument(
        "truss", metavar="RESULT|PROBLEM", type=Path, help="a result, or a problem with a [truss]"
    )
    analyze.add_argument(
        "--loads",
        metavar="FILE",
        type=Path,
        help="a problem file with other load cases for a result",
    )
    _add_out(analyze, "analysis beside a result, or NAME-analysis for NAME.toml")
    _add_outputs(analyze)
    _add_picture(analyze)

    sweep = command("sweep", "design for many values of some keys, and compare the designs")
    sweep.add_argument("problem", metavar="PROBLEM", type=Path, help=_PROBLEM)
    sweep.add_argument(
        "--vary",
        metavar="KEY=VALUES",
        action="append",
        required=True,
        help="like design.volume=1,2,4, or domain.box[1]=3:6:4 for START:STOP:COUNT; repeatable",
    )
    _add_out(sweep, "NAME-sweep for NAME.toml")
    sweep.add_argument("--workers", metavar="N", type=int, help="processes (default: one a core)")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _add_silence(sweep)

    command("schema", "print the JSON Schema of a problem file, for an editor")
    return parser


def _add_out(parser: argparse.ArgumentParser, default: str = "NAME-out for NAME.toml") -> None:
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help=f"the folder to write to (default: {default})"
    )


def _add_silence(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-plot", action="store_true", help="draw no picture")
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--export",
        metavar="EXT,...",
        action="append",
        default=[],
        help=f"also write these formats: {', '.join(WRITERS)}",
    )
    _add_solid(parser)
    _add_silence(parser)


def _add_solid(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scale",
        metavar="S",
        type=float,
        default=1.0,
        help="multiply a solid's size; printers read millimetres",
    )
    parser.add_argument(
        "--min-diameter",
        metavar="D",
        type=float,
        default=0.0,
        help="of a solid's bars, after scaling",
    )


def _add_overlays(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--deformed", action="store_true", help="draw the deformed shape")
    parser.add_argument("--history", action="store_true", help="add the convergence history")


def _add_picture(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--show", action="store_true", help="open the picture in a window")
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
