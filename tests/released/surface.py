"""A description of the public Python interface, as plain data."""

import dataclasses
import enum
import inspect
from functools import partial
from importlib import import_module

MODULES = ("trussopt", "trussopt.ngtn", "ground_structures")


def parameters(function):
    """Each as [name, kind, default]."""
    if hasattr(function, "model_fields"):  # pydantic's own signature changes once it is used
        function = partial(function.__init__, None)
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """Its own public attributes: parameters for a method, and None for anything else."""
    names = set(getattr(cls, "model_fields", ()))
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    if issubclass(cls, enum.Enum):
        names |= set(cls.__members__)
    ours = [base for base in cls.__mro__ if base.__module__.startswith(MODULES)]
    names |= {name for base in ours for name in vars(base) if not name.startswith(("_", "model_"))}
    found = {name: inspect.getattr_static(cls, name, None) for name in sorted(names)}
    methods = (classmethod, staticmethod, type(members))
    return {
        name: parameters(getattr(cls, name)) if isinstance(value, methods) else None
        for name, value in found.items()
    }


def surface():
    """Parameters, or None, by dotted name."""
    described = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, dotted = getattr(module, name), f"{module.__name__}.{name}"
            opaque = inspect.isclass(value) and issubclass(value, Exception | enum.Enum)
            described[dotted] = None if opaque else parameters(value)
            if inspect.isclass(value):
                described |= {f"{dotted}.{key}": own for key, own in members(value).items()}
    return described
