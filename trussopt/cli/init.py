"""`trussopt init`."""

from pathlib import Path

from trussopt.base.errors import InputError
from trussopt.base.files import replacing
from trussopt.base.formatting import suggestion

# A wheel carries the examples inside the package. A checkout has them beside it.
_PACKAGE = Path(__file__).parent.parent
EXAMPLES = (_PACKAGE if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent) / "examples"


def example_names() -> list[str]:
    return sorted(file.stem for file in EXAMPLES.glob("*.toml"))


def write_example(example: str, out: Path | None, force: bool) -> None:
    name = example.removesuffix(".toml")
    if name not in example_names():
        raise InputError(f"there is no example '{name}'. {suggestion(name, example_names())}")
    target = out or Path(f"{name}.toml")
    text = (EXAMPLES / f"{name}.toml").read_text("utf-8")
    files = {target: EXAMPLES / f"{name}.toml"}
    named = [file for file in EXAMPLES.iterdir() if f'"{file.name}"' in text]
    files |= {target.parent / file.name: file for file in named}
    for copy in (copy for copy in files if copy.exists() and not force):
        raise InputError(f"{copy}: it exists already. Name another with --out, or add --force.")
    for copy, original in files.items():
        with replacing(copy) as scratch:
            scratch.write_bytes(original.read_bytes())
    print(f"wrote {', '.join(map(str, files))}; next: trussopt design {target}")
