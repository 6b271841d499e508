"""The package's public names, and where the site shows the entry and the source of each."""

import importlib
import inspect
import re
import sys
from functools import cache, cached_property
from typing import Any, NamedTuple

MODULES = (
    "maintlab",
    "maintlab.life",
    "maintlab.policies",
    "maintlab.scheduling",
    "maintlab.records",
    "maintlab.planning",
    "maintlab.papers",
    "maintlab.claims",
    "maintlab.report.plots",
    "maintlab.report.tables",
    "maintlab.report.explore",
    "maintlab.report.exercises",
    "maintlab.report.scoreboard",
    "maintlab.report.study_export",
    "maintlab.report.plan",
)


class Member(NamedTuple):
    """A method or property, as reached through the class ``owner``."""

    owner: type
    name: str

    @property
    def function(self) -> Any:
        """The function behind it, or None for a plain attribute."""
        found = inspect.getattr_static(self.owner, self.name, None)
        for wrapped in ("fget", "func", "__func__"):
            found = getattr(found, wrapped, found)
        return found if inspect.isfunction(found) else None

    @property
    def is_property(self) -> bool:
        found = inspect.getattr_static(self.owner, self.name, None)
        return isinstance(found, property | cached_property)


class Entry(NamedTuple):
    """A public ``name`` of a ``module``."""

    module: str
    name: str
    value: Any

    @property
    def anchor(self) -> str:
        return f"{self.module}.{self.name}"

    @property
    def address(self) -> str:
        return f"{reference_page(self.module)}#{self.anchor}"


def reference_page(module: str) -> str:
    return f"reference-{module.removeprefix('maintlab.')}.html"


def is_ours(value: Any) -> bool:
    """Whether ``value`` is a function or a class that this package defines."""
    return callable(value) and str(getattr(value, "__module__", "")).split(".")[0] == "maintlab"


@cache
def entries(name: str) -> list[Entry]:
    """The names in a module's ``__all__``, except its submodules."""
    module = importlib.import_module(name)
    keys = sorted(module.__all__, key=str.casefold)
    found = (Entry(name, key, getattr(module, key)) for key in keys)
    return [entry for entry in found if not inspect.ismodule(entry.value)]


def members(cls: type) -> list[Member]:
    """The public methods and properties of a class, except those of its ``documented_bases``."""
    elsewhere = {one for base in documented_bases(cls) for one in base.__mro__}
    own = (base for base in cls.__mro__ if is_ours(base) and base not in elsewhere)
    names = {name for base in own for name in vars(base)}
    found = (Member(cls, name) for name in sorted(names) if not name.startswith("_"))
    return [member for member in found if is_ours(member.function)]


def documented_bases(cls: type) -> list[type]:
    """The base classes that have entries of their own."""
    values = (entry.value for entry in _all_entries())
    return [value for value in values if inspect.isclass(value) and value in cls.__mro__[1:]]


@cache
def _all_entries() -> list[Entry]:
    return [entry for module in MODULES for entry in entries(module)]


@cache
def _addresses() -> dict[Any, str]:
    addresses: dict[Any, str] = {}
    for entry in _all_entries():
        if is_ours(entry.value):
            addresses.setdefault(entry.value, entry.address)
            for member in members(entry.value) if inspect.isclass(entry.value) else ():
                addresses.setdefault(member, f"{entry.address}.{member.name}")
    return addresses


def address_of(value: Any) -> str:
    """The entry of a function, class or ``Member``, else its source. Blank if it is not ours."""
    keys = [value]
    if isinstance(value, Member):
        keys, value = [Member(base, value.name) for base in value.owner.__mro__], value.function
    if not is_ours(value):
        return ""
    return next(filter(None, map(_addresses().get, keys)), None) or source_address(value)


@cache
def address_by_name(name: str, module: str) -> str:
    """The entry that a name such as ``fit`` or ``life.fit`` means in the text of ``module``.

    Blank if there is none, or if other modules have several.
    """
    found = [entry for entry in _all_entries() if f".{entry.anchor}".endswith(f".{name}")]
    found = [entry for entry in found if entry.module == module] or found
    return found[0].address if len(found) == 1 else ""


@cache
def source_text(module: str) -> str:
    return inspect.getsource(sys.modules[module])


def source_address(value: Any) -> str:
    """The line at which one of our functions or classes is defined."""
    value = inspect.unwrap(value)
    if inspect.isfunction(value):
        return f"source/{value.__module__}.html#L{value.__code__.co_firstlineno}"
    return line_address(value.__module__, rf"^ *class {getattr(value, '__name__', '')}\b")


def line_address(module: str, pattern: str) -> str:
    """The first line of a module that matches ``pattern``, or else its top."""
    text = source_text(module)
    found = re.search(pattern, text, re.MULTILINE)
    line = text.count("\n", 0, found.start() if found else 0) + 1
    return f"source/{module}.html#L{line}"
