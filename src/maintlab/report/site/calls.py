"""Which names in a page's code are calls into the package. The code is read, never run.

What is known of an expression is one of three things:

- the module, function, class or ``api.Member`` that it names;
- a set of types, one of which it has. A collection counts as the things that it holds, and a
  function of the page as what it returns;
- None, if it could be anything.

A method is linked where just one of those types has a method of that name. Jedi could find these
links, but takes longer over the first notebook than the whole site takes to build.
"""

import ast
import importlib
import inspect
import re
import typing
import warnings
from functools import cache
from typing import Any

from maintlab import papers
from maintlab.papers.loading import load_studies
from maintlab.report.site import api

_IPYTHON_LINE = re.compile(r"^(\s*)(%[%a-z]|![^=]).*", re.MULTILINE)
# Functions whose result has the types of their first argument.
_KEEP_TYPES = ("list", "max", "min", "next", "sorted", "replace", "dataclasses.replace")
# Nodes that have the types of some of their parts, and the fields that hold those parts.
_TYPED_BY: dict[type, tuple[str, ...]] = {
    **dict.fromkeys((ast.List, ast.Tuple), ("elts",)),
    **dict.fromkeys((ast.ListComp, ast.SetComp, ast.GeneratorExp), ("elt",)),
    **dict.fromkeys((ast.DictComp, ast.Subscript, ast.Return), ("value",)),
    **dict.fromkeys((ast.FunctionDef, ast.Lambda), ("body",)),
    ast.BinOp: ("left",),
    ast.Dict: ("values",),
    ast.IfExp: ("body", "orelse"),
}


class Calls(ast.NodeVisitor):
    """Follows imports, assignments and the package's annotations from one cell to the next.

    Each ``visit_`` method returns what is known of its expression.
    """

    def __init__(self) -> None:
        self._names: dict[str, Any] = {}
        self._links: dict[tuple[int, int], str] = {}

    def links(self, source: str) -> dict[tuple[int, int], str]:
        """Addresses, by the line (from 1) and the UTF-8 column at which the linked name ends."""
        self._links = {}
        try:
            with warnings.catch_warnings(action="ignore"):
                self.visit(ast.parse(_IPYTHON_LINE.sub(r"\1pass", source)))
        except (SyntaxError, ValueError, RecursionError):
            return {}
        return self._links

    def _link(self, node: ast.expr, value: Any) -> Any:
        if address := api.address_of(value):
            self._links[node.end_lineno or 0, node.end_col_offset or 0] = address
        return value

    def generic_visit(self, node: ast.AST) -> set[type] | None:
        """Visit every part of a node, and give the types of the parts that ``_TYPED_BY`` names."""
        known = []
        # A comprehension's loops are written last, but run first.
        for field in sorted(node._fields, key=lambda field: field != "generators"):
            held = getattr(node, field)
            parts = held if isinstance(held, list) else [held]
            values = [self.visit(part) for part in parts if isinstance(part, ast.AST)]
            if field in _TYPED_BY.get(type(node), ()):
                # A function gives what its last statement returns.
                known += values[-1:] if isinstance(node, ast.FunctionDef) else values
        is_known = known and all(isinstance(one, set) for one in known)
        return set().union(*known) if is_known else None

    def _bind(self, target: ast.expr, value: Any) -> None:
        self.visit(target)
        for part in ast.walk(target):
            if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
                self._names[part.id] = value

    def _visit_scope(self, node: ast.AST) -> set[type] | None:
        outer, self._names = self._names, dict(self._names)
        types = self.generic_visit(node)
        self._names = outer
        return types

    visit_Lambda = visit_ListComp = visit_SetComp = _visit_scope
    visit_DictComp = visit_GeneratorExp = _visit_scope

    def visit_Import(self, node: ast.Import) -> None:
        for alias in node.names:
            module, top = _our_module(alias.name), alias.name.split(".")[0]
            self._names[alias.asname or top] = module if alias.asname else _our_module(top)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> None:
        module = None if node.level else _our_module(node.module or "")
        for alias in node.names:
            self._names[alias.asname or alias.name] = module and (
                getattr(module, alias.name, None) or _our_module(f"{node.module}.{alias.name}")
            )

    def visit_Assign(self, node: ast.Assign) -> None:
        match node.targets, node.value:
            case [ast.Tuple(targets)], ast.Tuple(parts) if len(targets) == len(parts):
                values = [self.visit(part) for part in parts]
            case targets, whole:
                values = [self.visit(whole)] * len(targets)
        for target, value in zip(targets, values, strict=True):
            self._bind(target, value)

    def visit_For(self, node: ast.For | ast.comprehension) -> None:
        self._bind(node.target, self.visit(node.iter))
        for part in node.body + node.orelse if isinstance(node, ast.For) else node.ifs:
            self.visit(part)

    visit_comprehension = visit_For

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.ClassDef) -> None:
        self._names[node.name] = self._visit_scope(node)

    visit_ClassDef = visit_FunctionDef

    def visit_arg(self, node: ast.arg) -> None:
        self._names[node.arg] = None

    def visit_Constant(self, node: ast.Constant) -> set[type]:
        return {type(node.value)}

    def visit_Name(self, node: ast.Name) -> Any:
        if isinstance(node.ctx, ast.Store):
            self._names[node.id] = None
        return self._link(node, self._names.get(node.id))

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        value, name = self.visit(node.value), node.attr
        if inspect.ismodule(value):
            return self._link(node, getattr(value, name, None))
        types = {value} if inspect.isclass(value) else value
        if not isinstance(types, set):
            return None
        owners = [cls for cls in types if hasattr(cls, name) or name in _annotations(cls)]
        if name in ("values", "items") and not any(map(api.is_ours, owners)):
            return types
        if len(owners) != 1 or not api.is_ours(owners[0]):
            return None
        member = api.Member(owners[0], name)
        if member.function is None:
            return _types_in(_annotations(member.owner).get(name))
        return _result(member) if member.is_property else self._link(node, member)

    def visit_Call(self, node: ast.Call) -> Any:
        called = self.visit(node.func)
        arguments = [self.visit(argument) for argument in (*node.args, *node.keywords)]
        if called is papers.recompute:
            return {_study_class(node)}
        if called is papers.printed_inputs:
            return _types_in(_annotations(_study_class(node))["inputs"])
        if ast.unparse(node.func) in _KEEP_TYPES and arguments:
            return arguments[0]
        return called if isinstance(called, set) else _result(called)


def _our_module(name: str) -> Any:
    """Only this package is ever imported, and never its ``__main__``."""
    if not re.fullmatch(r"maintlab(\.[a-z]\w*)*", name):
        return None
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def _study_class(call: ast.Call) -> type:
    """Each paper's study has methods of its own, which the annotation cannot name."""
    key = getattr(call.args[0], "value", None) if call.args else None
    return load_studies().get(key if isinstance(key, str) else "", papers.Study)


@cache
def _annotations(value: Any) -> dict[str, Any]:
    try:
        hints = typing.get_type_hints(value) if api.is_ours(value) else {}
    except (NameError, TypeError):  # Such as a type that is imported for the type checker alone.
        hints = {}
    if inspect.isclass(value) and issubclass(value, papers.Study):
        hints["inputs"] = hints["printed_inputs"] = getattr(value, "inputs_type", None)
    return hints


def _result(called: Any) -> set[type] | None:
    """The types that a class, a function or a member of ours returns."""
    function = called.function if isinstance(called, api.Member) else called
    if not api.is_ours(function):
        return None
    if inspect.isclass(function):
        return {function}
    annotation = _annotations(function).get("return")
    return {called.owner} if annotation is typing.Self else _types_in(annotation)


def _types_in(annotation: Any) -> set[type] | None:
    """Every class that an annotation such as ``dict[str, Fit | None]`` names."""
    outer = typing.get_origin(annotation) or annotation
    types = {outer} if inspect.isclass(outer) and outer is not Any else set()
    return types.union(*filter(None, map(_types_in, typing.get_args(annotation)))) or None
