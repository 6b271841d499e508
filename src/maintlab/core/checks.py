"""Argument checks whose messages name the argument."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintlab.core.errors import InputError

FloatArray = NDArray[np.float64]


@dataclass(frozen=True)
class Range:
    """The allowed values of an argument. Call it on one number; use ``array`` for several."""

    wording: str
    low: float = -np.inf
    high: float = np.inf
    includes_low: bool = False
    includes_high: bool = False

    def __call__(self, name: str, value: Any) -> float:
        values = self.array(name, value)
        if values.ndim:
            raise InputError(f"{name} must be one number, not an array of shape {values.shape}")
        return float(values)

    def array(self, name: str, values: ArrayLike) -> FloatArray:
        """A read-only float copy of ``values``, every one of which is in range."""
        try:
            given = np.asarray(values)
            if given.dtype.kind not in "biufO" or values is None:
                raise TypeError
            numbers = given.astype(float)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} must be {self.wording}, not {values!r:.60}") from None
        inside = (numbers >= self.low) if self.includes_low else (numbers > self.low)
        inside &= (numbers <= self.high) if self.includes_high else (numbers < self.high)
        if not inside.all():
            first = int(np.argmin(inside))
            place = f" (at position {first})" if numbers.ndim else ""
            raise InputError(f"{name} must be {self.wording}, not {numbers.flat[first]:g}{place}")
        numbers.flags.writeable = False
        return numbers


finite = Range("a finite number")
positive = Range("a finite number above 0", low=0)
positive_or_infinite = Range("a number above 0 (infinity for never)", low=0, includes_high=True)
non_negative = Range("a finite number of 0 or more", low=0, includes_low=True)
probability = Range("between 0 and 1", 0, 1, includes_low=True, includes_high=True)
open_probability = Range("above 0 and below 1", 0, 1)
rate = Range("a finite rate above -1 (0.05 is 5%)", low=-1)


def whole(name: str, value: Any, low: int = 1, high: int | None = None) -> int:
    """``value`` as an int, if it is a whole number from ``low`` to ``high``."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or value < low:
        raise InputError(f"{name} must be a whole number of {low} or more, not {value!r:.60}")
    if high is not None and value > high:
        raise InputError(f"{name} is {int(value):,}, past the limit of {high:,}")
    return int(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """``value``, if it is among ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r:.60}")
    return value


def generator(seed: Any) -> np.random.Generator:
    """The random generator of an explicit seed."""
    return np.random.default_rng(whole("seed", seed, low=0))


def check_fields(model: Any, **checks: Any) -> None:
    """Replace the named fields of a frozen dataclass by their checked values."""
    for name, check in checks.items():
        object.__setattr__(model, name, check(name, getattr(model, name)))
