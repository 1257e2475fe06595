"""An input deck for Abaqus or CalculiX, of T3D2 bars."""

from collections.abc import Iterator
from pathlib import Path

from trussopt.domain.result import ResultData

from .model import Model
from .options import Options


def write(result: ResultData, path: Path, options: Options) -> list[str]:
    model = Model(result)
    path.write_text("\n".join(_lines(model)) + "\n", encoding="ascii")
    return model.warnings()


def _row(*values: float) -> str:
    """CalculiX reads twenty characters of a number."""
    return ", ".join(str(v) if isinstance(v, int) else f"{v + 0.0:.12e}" for v in values)


def _lines(model: Model) -> Iterator[str]:
    yield from ("*HEADING", "trussopt truss", *(f"** {note}" for note in model.notes()))
    yield "*NODE, NSET=NALL"
    yield from (_row(node, *place) for node, place in model.nodes.items())
    yield "*ELEMENT, TYPE=T3D2, ELSET=EALL"
    yield from (_row(*bar[:3]) for bar in model.bars)
    yield from ("*MATERIAL, NAME=MATERIAL", "*ELASTIC", _row(model.modulus, 0.0))
    for number, _, _, area in model.bars:
        yield from (f"*ELSET, ELSET=BAR{number}", _row(number))
        yield from (f"*SOLID SECTION, ELSET=BAR{number}, MATERIAL=MATERIAL", _row(area))
    for node, terms in model.ties:
        row = _row(*(value for term in terms for value in (node, *term)))
        yield from ("*EQUATION", _row(len(terms)), row)
    if model.held:
        yield "*BOUNDARY"
    yield from (_row(node, axis, axis) for node, axis in model.held)
    for case, name in enumerate(model.cases):
        yield from (f"** Case: {name}", "*STEP", "*STATIC", "*CLOAD, OP=NEW")
        for node, force in model.loads(case).items():
            axes = [axis for axis in range(3) if force[axis]] or [0]
            yield from (_row(node, axis + 1, force[axis]) for axis in axes)
        yield from ("*NODE PRINT, NSET=NALL", "U", "*NODE FILE", "U", "*EL FILE", "S", "*END STEP")
