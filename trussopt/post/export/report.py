"""One HTML page that needs no network: the summary, the proof, a live view and the tables."""

import base64
import json
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from trussopt.base.formatting import printable
from trussopt.domain.result import ResultData
from trussopt.post.text import tables
from trussopt.post.text.calculation import calculation
from trussopt.post.text.columns import Columns, shown
from trussopt.post.text.summary import caveat, percent_above, summary_rows, unit, value_text

from .fields import in_space
from .options import Options

_MOST_DRAWN = 200


def write(result: ResultData, path: Path, options: Options) -> list[str]:
    page = files(__package__) / "page"
    rows = summary_rows(result).items()
    text = Template((page / "report.html").read_text("utf-8")).substitute(
        title=_text(result.problem.title or "Truss"),
        summary="".join(f"<tr><th>{_text(k)}</th><td>{_text(v)}</td></tr>" for k, v in rows),
        warnings="".join(f"<li>{_text(warning)}</li>" for warning in result.warnings),
        certificate=_text(_certificate(result)),
        caveat=_text(caveat(result)),
        calculation=_calculation(result),
        reactions=_table(tables.reactions(result)),
        # No "<" is left, so no name can end the script element.
        data=json.dumps(_data(result), separators=(",", ":")).replace("<", "\\u003c"),
        style=(page / "report.css").read_text("utf-8"),
        script="\n".join((page / name).read_text("utf-8") for name in ("view.js", "table.js")),
    )
    path.write_text(text, encoding="utf-8")
    return []


def _text(text: str) -> str:
    return escape(printable(text))


def _table(columns: Columns) -> str:
    head = "".join(f"<th>{_text(name)}</th>" for name in columns)
    rows = zip(*columns.values(), strict=True)
    body = "".join(
        f"<tr>{''.join(f'<td>{_text(shown(c))}</td>' for c in row)}</tr>" for row in rows
    )
    return f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>"


def _calculation(result: ResultData) -> str:
    if result.checks is None:
        return ""
    basis = ["Linear elastic analysis, with tension positive.", *result.checks.assumptions]
    if result.nodes.shape[1] == 2:
        basis.append("The joints that are marked below must be held out of the plane by others.")
    parts = [
        "<h2>Basis</h2><ul id='basis'>",
        *(f"<li>{_text(line)}</li>" for line in basis),
        "</ul>",
    ]
    if len(result.members) <= _MOST_DRAWN:
        parts.append(
            f"<img alt='The joints and bars, with their numbers' src='{_key_plan(result)}'>"
        )
    parts += [
        f"<h2>{_text(heading)}</h2><div class='scroll'><table>{_table(columns)}</table></div>"
        for heading, columns in calculation(result)
    ]
    return "\n".join(parts)


def _key_plan(result: ResultData) -> str:
    from trussopt.post.plots.figure import as_svg
    from trussopt.post.plots.utilisation import draw_key_plan

    svg = as_svg(lambda figure: draw_key_plan(figure, result))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _certificate(result: ResultData) -> str:
    problem, optimum = result.problem, result.optimum
    bound = result.lower_bound if optimum is None else optimum.lower_bound
    if bound is None:
        local = result.status == "locally_optimal" and result.sections is None
        return "Nothing is proved of this truss." + " It is a local optimum." * local
    text = (
        f"No {'symmetric ' * bool(problem.design.symmetry)}truss on the {result.candidates:,} "
        f"candidate bars has a {problem._measure.name} below {value_text(problem, bound)}. "
    )
    if result.gap is not None:
        within = percent_above(result.gap)
        return f"{text}This truss has {value_text(problem, result.value)}: a gap of {within}."
    return f"{text}This truss was changed afterwards, and has {value_text(problem, result.value)}."


def _data(result: ResultData) -> dict[str, Any]:
    moved, held = result.displacements, result.fixed.sum(axis=1)
    held = held + np.bincount(result.rollers, minlength=len(held))
    return {
        "spatial": result.nodes.shape[1] == 3,
        "nodes": in_space(result.nodes).tolist(),
        "members": result.members.tolist(),
        "names": list(tables.member_names(result)),
        "areas": result.areas.tolist(),
        "cases": result.cases,
        "forces": result.forces.tolist(),
        "displacements": None if moved is None else in_space(moved).tolist(),
        "loads": [
            [
                [int(node), in_space(loads[node]).tolist()]
                for node in np.flatnonzero(loads.any(axis=1))
            ]
            for loads in result.loads
        ],
        "supports": [
            [int(n), bool(held[n] >= result.nodes.shape[1])]
            for n in np.flatnonzero(result._supports.held)
        ],
        "outline": in_space(result.outline).tolist(),
        "units": {name: unit(result.problem, name) for name in ("force", "stress", "area")},
        "columns": [[name, list(cells)] for name, cells in tables.members(result, False).items()],
    }
