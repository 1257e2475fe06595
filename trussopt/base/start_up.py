"""What makes our own processes start sooner. A program that imports trussopt is left as it is."""

import atexit
import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

# SciPy asks NumPy for all its names, which would import these too.
_UNUSED = ("char", "ctypeslib", "f2py", "polynomial", "rec", "strings", "testing")


def prepare() -> None:
    # Imports make many objects and no garbage, and nothing need be collected at the end.
    gc.set_threshold(300_000, 3, 3)
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def import_numpy() -> None:
    if "numpy" in sys.modules:
        return
    import numpy

    for name in _UNUSED:
        spec = None if f"numpy.{name}" in sys.modules else find_spec(f"numpy.{name}")
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
