"""`trussopt init`."""

from argparse import Namespace
from pathlib import Path

from ..errors import InputError
from ..files import replacing
from ..phrases import suggestion

# A wheel carries the examples inside the package. A checkout has them beside it.
_PACKAGE = Path(__file__).parent.parent
EXAMPLES = (_PACKAGE if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent) / "examples"


def example_names() -> list[str]:
    return sorted(file.stem for file in EXAMPLES.glob("*.toml"))


def run(options: Namespace) -> int:
    name = options.example.removesuffix(".toml")
    if name not in example_names():
        raise InputError(f"there is no example '{name}'. {suggestion(name, example_names())}")
    target = options.out or Path(f"{name}.toml")
    if target.exists() and not options.force:
        raise InputError(f"{target}: it exists already. Name another with --out, or add --force.")
    with replacing(target) as scratch:
        scratch.write_bytes((EXAMPLES / f"{name}.toml").read_bytes())
    print(f"wrote {target}; next: trussopt design {target}")
    return 0
