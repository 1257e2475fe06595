"""`trussopt plot`."""

from pathlib import Path
from typing import Any

from trussopt.api.result import load_result
from trussopt.io.result_file import located


def run(saved: Path, file: Path | None, kind: str, **picture: Any) -> None:
    target = file or located(saved).parent / f"{kind}.png"
    load_result(saved).plot(target, kind=kind, **picture)
    print(f"wrote {target}")
