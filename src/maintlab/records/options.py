"""What a user can say about a file that the file does not say itself."""

import codecs
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from maintlab.core import checks
from maintlab.core.errors import InputError
from maintlab.records.vocabulary import role_named
from maintlab.records.words.units import unit_named

KINDS = ("lifetimes", "log", "orders", "cumulative", "meter", "service", "inspections", "wide")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_DECIMALS = {".": ".", ",": ",", "point": ".", "comma": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_hours_per_day = checks.Range("above 0 and at most 24", 0, 24, includes_high=True)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Each field is also an option of the commands, as in ``--time-unit``.

    Parameters
    ----------
    time_unit : str, optional
        The unit of the results, and of times that state none.
    end : str or date, optional
        The end of observation of a dated file. By default it is the latest time in the file.
    hours_per_day : float
        How long the plant runs each day.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.
    columns : mapping
        From a role to a header, to a column number from 1, or to "" for none.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read 03/04/24.
    encoding, delimiter : str, optional
        Of a text file.
    failure_words, suspension_words, ignored_words : collection of str
        What entries of the event column mean. Rows with an ignored word are left out.
    skip_rows : collection of int
        Rows to leave out, numbered as in a spreadsheet.
    fill_down : bool
        Repeat a name in the blank cells below it.
    kind : str, optional
        The kind of table: lifetimes, log, orders, cumulative, meter, service, inspections or wide.
    pool : bool
        Form lifetimes machine by machine, then put components of the same name together.
    recurrent : bool
        Take a table's times as the cumulative ages of machines, and pool these.
    failures : path, optional
        A log of failures, where the source is a log of all replacements.

    Examples
    --------
    >>> from maintlab.records import ReadOptions
    >>> options = ReadOptions(time_unit="hari", columns={"time": "Umur"}, pool=True)
    >>> options.time_unit
    'days'
    """

    time_unit: str | None = None
    end: str | date | None = None
    hours_per_day: float = 24.0
    sheet: str | int | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    failure_words: Collection[str] = ()
    suspension_words: Collection[str] = ()
    ignored_words: Collection[str] = ()
    skip_rows: Collection[int] = ()
    fill_down: bool = False
    kind: str | None = None
    pool: bool = False
    recurrent: bool = False
    failures: str | None = None

    def __post_init__(self) -> None:
        optional = {
            "time_unit": _time_unit,
            "end": _end,
            "decimal": lambda name, value: _DECIMALS[checks.one_of(name, value, _DECIMALS)],
            "date_order": lambda name, value: checks.one_of(name, value, DATE_ORDERS),
            "encoding": _encoding,
            "delimiter": _delimiter,
            "kind": lambda name, value: checks.one_of(name, value, KINDS),
            "failures": _path,
        }
        checks.check_fields(
            self,
            **{name: check for name, check in optional.items() if getattr(self, name) is not None},
            hours_per_day=_hours_per_day,
            columns=_columns,
            failure_words=_words,
            suspension_words=_words,
            ignored_words=_words,
            skip_rows=lambda name, rows: tuple(checks.whole(name, row) for row in _several(rows)),
        )


def _time_unit(name: str, value: Any) -> str:
    unit = unit_named(value) if isinstance(value, str) else None
    if unit is None:
        raise InputError(
            f"{name} must be a unit such as hours, days, months, cycles or km, not {value!r:.60}"
        )
    return unit


def _end(name: str, value: Any) -> str:
    if not isinstance(value, str | date):
        raise InputError(f"{name} must be a date such as 2025-12-31, not {value!r:.60}")
    return str(value)


def _path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be the path of a file, not {value!r:.60}")
    return os.fsdecode(value)


def _encoding(name: str, value: Any) -> str:
    try:
        "a".encode(value)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{name} must be one such as utf-8 or cp1252, not {value!r:.60}") from None
    return codecs.lookup(value).name


def _delimiter(name: str, value: Any) -> str:
    mark = _DELIMITERS.get(value, value) if isinstance(value, str) else ""
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"{name} must be one character, tab or space, not {value!r:.60}")
    return mark


def _columns(name: str, value: Any) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must map roles to headers, as in {{'time': 'Umur'}}")
    return {role_named(str(role)): str(header) for role, header in value.items()}


def _several(value: Any) -> Collection[Any]:
    return value if isinstance(value, Collection) and not isinstance(value, str) else [value]


def _words(_: str, value: Any) -> tuple[str, ...]:
    return tuple(map(str, _several(value)))
