"""One HTML page that needs no network: the summary, the proof, a live view and the tables."""

import base64
import json
import re
from html import escape
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from string import Template

from trussopt.base.formatting import printable
from trussopt.domain.result import ResultData
from trussopt.post.scene import result_scene
from trussopt.post.text import tables
from trussopt.post.text.calculation import calculation
from trussopt.post.text.columns import Columns, shown
from trussopt.post.text.summary import caveat, percent_above, summary_rows, value_text

from .options import Options

_MOST_DRAWN = 200
_MODULES = ("plain", "camera", "paint", "view", "table", "report")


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
        data=json.dumps(result_scene(result), separators=(",", ":")).replace("<", "\\u003c"),
        style=(page / "report.css").read_text("utf-8"),
        script=_script(page),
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
    from trussopt.post.plots.figure import as_bytes
    from trussopt.post.plots.utilisation import draw_key_plan

    svg = as_bytes(lambda figure: draw_key_plan(figure, result), "svg")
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


def _script(page: Traversable) -> str:
    """The modules as one script, since a page that is a file may import none."""
    text = "\n".join((page / f"{name}.js").read_text("utf-8") for name in _MODULES)
    return re.sub(r"^import [^;]*;\n|^export ", "", text, flags=re.MULTILINE)
