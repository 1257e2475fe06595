"""The pictures of a result, by name."""

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from trussopt.base.errors import InputError
from trussopt.base.formatting import suggestion
from trussopt.domain.result import ResultData

from . import KINDS
from .layout import draw_result
from .mechanism import draw_mechanisms
from .simplification import draw_simplification


def drawing(
    result: ResultData,
    kind: str,
    deformed: bool,
    history: bool,
    cases: Sequence[str] | None,
    view: tuple[float, float] | None,
) -> Callable[[Figure], None]:
    if kind not in KINDS:
        raise InputError(f"there is no picture '{kind}'. {suggestion(kind, KINDS)}")
    if kind == "layout":
        return lambda figure: draw_result(figure, result, deformed, history, cases, view)
    other = draw_mechanisms if kind == "mechanism" else draw_simplification
    return lambda figure: other(figure, result, view)
