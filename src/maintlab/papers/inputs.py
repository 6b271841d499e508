"""A paper's inputs: a dataclass whose fields are annotated with their meanings and checks."""

import dataclasses
import difflib
from collections.abc import Callable
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np

from maintlab.core import checks
from maintlab.core.errors import InputError

Inputs = TypeVar("Inputs")
InputCheck = Callable[[str, Any], Any]


@dataclasses.dataclass(frozen=True)
class CheckedInputs:
    """Base of inputs whose every field is ``Annotated[type, meaning, check]``."""

    def __post_init__(self) -> None:
        fields = dataclasses.fields(self)
        checks.check_fields(self, **{field.name: get_args(field.type)[2] for field in fields})


def listed(check: InputCheck, length: int | None = None) -> InputCheck:
    """A check for a list whose every entry passes ``check``."""

    def check_list(name: str, values: Any) -> list[Any]:
        if not isinstance(values, list | tuple | np.ndarray) or len(values) == 0:
            raise InputError(
                f"{name} must be a list of numbers, such as [1, 2], not {values!r:.60}"
            )
        if length is not None and len(values) != length:
            raise InputError(f"{name} must have {length} entries, not {len(values)}")
        return [check(name, value) for value in values]

    return check_list


def make_inputs(inputs_type: type[Inputs], values: dict[str, Any]) -> Inputs:
    """The dataclass with these ``values``. A user's may have no checks, so numbers get one here."""
    fields = {field.name: field for field in dataclasses.fields(inputs_type)}  # type: ignore[arg-type]
    for name in sorted(values.keys() - fields):
        close = difflib.get_close_matches(name, fields) or fields
        raise InputError(f"there is no input {name!r}; try {', '.join(close)}")
    absent = [
        name
        for name, field in fields.items()
        if name not in values and field.default is field.default_factory  # Both are unset.
    ]
    if absent:
        raise InputError(f"it lacks {', '.join(absent)}")
    try:
        for name, kind in get_type_hints(inputs_type).items():
            if kind in (int, float) and name in values:
                checks.Range("a number", includes_high=True)(name, values[name])
        return inputs_type(**values)
    except ValueError as error:
        raise InputError(str(error)) from None
