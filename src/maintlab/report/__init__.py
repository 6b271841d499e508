"""Plots, workbooks and pages. Each module is imported on first use: they load different things."""

import importlib
import importlib.util
import pkgutil
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    if not name.isidentifier() or importlib.util.find_spec(f"{__name__}.{name}") is None:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")


def __dir__() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]
