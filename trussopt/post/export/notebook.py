"""A result as a notebook shows it: its picture, its summary and its warnings."""

import base64
from html import escape

from trussopt.domain.result import ResultData
from trussopt.post.plots.figure import as_bytes
from trussopt.post.plots.kinds import drawing
from trussopt.post.text.summary import summarise


def as_html(result: ResultData) -> str:
    picture = as_bytes(drawing(result, "layout", False, False, None, None), "png")
    text = "\n".join([summarise(result), *(f"warning: {each}" for each in result.warnings)])
    source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    return f'<img alt="The truss" style="max-width:100%" src="{source}"><pre>{escape(text)}</pre>'
