"""Component names, the same in any letter case and with any stray spaces."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maintlab.core import limits
from maintlab.core.wording import first_few
from maintlab.records.files.cells import Indices
from maintlab.records.files.fields import Field
from maintlab.records.files.roles import NAMES, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.vocabulary import name_key
from maintlab.records.words.headers import GUESS, WEAK

UNNAMED = "all"
IN_MACHINE = " / "
_LONGEST_NAME = 200
_NO_NAMES = {"people", "remark", "serial", "attribute"}
_TAG = r"[^\W\d_]{1,12}[ _#-]{0,2}\d[\w-]{0,9}"
# With more spellings than this for each allowed name, a file is refused before they are merged.
_SPELLINGS_A_NAME = 20


@dataclass(frozen=True)
class Parts:
    """The components of each machine, in natural order, and each row's index among them.

    ``pairs`` holds the machine and the component of each, with "" for what no column gives.
    """

    codes: Indices
    pairs: list[tuple[str, str]]

    def __len__(self) -> int:
        return len(self.pairs)

    def names(self, in_full: bool = False) -> list[str]:
        """Where one component occurs in several machines, names are "machine / component"."""
        in_full |= len({component for _, component in self.pairs}) < len(self)
        return [
            IN_MACHINE.join(filter(None, pair if in_full or not pair[1] else pair[1:])) or UNNAMED
            for pair in self.pairs
        ]

    def joined(self, other: "Parts") -> "Parts":
        """The rows of both, these first."""
        spelt = {tuple(map(name_key, pair)): pair for pair in [*other.pairs, *self.pairs]}
        keys = sorted(spelt, key=lambda pair: tuple(map(natural, pair)))
        places = {key: at for at, key in enumerate(keys)}
        codes = [
            np.array([places[tuple(map(name_key, pair))] for pair in one.pairs])[one.codes]
            for one in (self, other)
        ]
        return Parts(np.concatenate(codes), [spelt[key] for key in keys])


def read_parts(sheet: Sheet) -> Parts:
    """Which component of which machine each row is about."""
    _forget(sheet, _describes_rows)
    _forget(sheet, _names_nothing)
    (of_machine, machines), (of_component, components) = sheet.gather(
        lambda: _read_column(sheet, "machine"), lambda: _read_column(sheet, "component")
    )
    if len(machines) == 1 or len(components) == 1:
        pairs = [(machine, component) for machine in machines for component in components]
        return Parts(of_machine + of_component, pairs)
    found, codes = np.unique(of_machine * len(components) + of_component, return_inverse=True)
    if found.size == len(components):  # Each is in one machine only, and keeps its own order.
        found, codes = found[np.argsort(found % len(components))], of_component
    places = (divmod(pair, len(components)) for pair in found)
    return Parts(codes, [(machines[at], components[part]) for at, part in places])


def read_lives_parts(sheet: Sheet) -> Parts:
    """As ``read_parts`` where each row is a whole life, so that a name may be a mere label."""
    _forget(sheet, _labels_rows)
    return read_parts(sheet)


def read_sequence_parts(sheet: Sheet) -> Parts:
    """As ``read_parts`` where rows follow on each other, so that no two may be mixed up."""
    _forget(sheet, _changes_with_each_part)
    parts = read_parts(sheet)
    for field in sheet.unused():
        if not (role := _possible_role(sheet, field)):
            continue
        codes, words = field.cells.distinct()
        split = np.unique(parts.codes * len(words) + codes).size
        if len(parts) < split < codes.size / (1 if len(parts) == 1 else 2):
            kept = sheet[role].option(role) if role in sheet else f"--column {role}="
            sheet.ask(
                f"{field} may tell apart what would be read as one history",
                f"{field.option(role)} if it names the {role}",
                f"{kept} if it does not",
            )
    if not sheet.first(*NAMES):
        sheet.notes.append("No column names the components, so all events are of one.")
    return parts


def _forget(sheet: Sheet, is_mistaken: Callable[[Sheet, str], bool]) -> None:
    """Leave a column of machines or components unused, unless the user chose it."""
    for role in NAMES:
        if role in sheet and not sheet[role].given and is_mistaken(sheet, role):
            del sheet.roles[role]


def _describes_rows(sheet: Sheet, role: str) -> bool:
    """Whether a column to the right of the times only says what was used. If so, note it."""
    field = sheet[role]
    to_the_left = {one.role for one in sheet.fields[: field.number - 1]}
    found = role == "component" and "materials" in field.ideas and to_the_left & {"time", *STOP}
    if found and field.sample:
        sheet.notes.append(
            f"{field} does not split the rows; give {field.option(role)} if it names the {role}."
        )
    return bool(found)


def _names_nothing(sheet: Sheet, role: str) -> bool:
    """Whether a column is empty, or only seemed to hold names by a word in its header."""
    field, both = sheet[role], all(one in sheet for one in NAMES)
    doubtful = not field.listed and (field.rank >= WEAK or (role == "component" and both))
    if not doubtful:
        return role == "machine" and both and bool(field.cells.blank.all())
    constant = len(field.cells.distinct()[1]) == 1 and (role == "machine" or field.values != "text")
    return constant or bool(field.cells.blank.any() and not sheet.options.fill_down)


def _labels_rows(sheet: Sheet, role: str) -> bool:
    """Whether a column only labels whole lives, which are to be fitted together."""
    field = sheet[role]
    all_differ = len(set(field.sample)) == len(field.sample) > 3
    if role == "component":
        return all_differ and not field.listed
    if sheet.options.columns.get(role) == "":
        return True
    return field.rank >= GUESS if sheet.options.pool else field.rank >= WEAK or all_differ


def _changes_with_each_part(sheet: Sheet, role: str) -> bool:
    """Whether a column holds serial or part numbers, which would cut a history into pieces."""
    field, both = sheet[role], all(one in sheet for one in NAMES)
    share = 0.5 if field.rank >= GUESS else 0.9 if both and not field.listed else 1
    return len(set(field.sample)) > max(share * len(field.sample), 2)


def _possible_role(sheet: Sheet, field: Field) -> str:
    """The role that an unused column may have in spite of its header: machine, component or ""."""
    given = sheet.options.columns.keys()
    if field.values not in ("text", "number") or field.ideas & _NO_NAMES:
        return ""
    if "materials" in field.ideas and (sheet.first(*NAMES) or field.cells.blank.any()):
        return ""
    if not sheet.first(*NAMES) and not given & NAMES:
        return "component" if field.role in ("", *NAMES) and not field.unit else ""
    if field.ideas & {"failure", "reason", "type", "order", "status"}:
        return ""
    if field.role in NAMES:
        rival = field.role not in sheet or (field.role == "machine" and field.rank < WEAK)
        return field.role if rival and field.role not in given else ""
    if field.role or "machine" in sheet or "machine" in given or "component" not in sheet:
        return ""
    # Machines have tags, or stand to the left of their components.
    placed = holds_tags(field) or field.number < sheet["component"].number
    return "machine" if (placed and field.values == "text") or "index" in field.ideas else ""


def holds_tags(field: Field) -> bool:
    """Whether every cell is a tag such as "D1" or "Press 2"."""
    return bool(field.sample) and all(re.fullmatch(_TAG, cell) for cell in field.sample)


def check_component_limit(sheet: Sheet, names: int) -> None:
    if names > limits.MAX_COMPONENTS:
        way = "--pool" if "machine" in sheet else "--column component="
        sheet.refuse(
            f"{names:,} components are past the limit of {limits.MAX_COMPONENTS:,}; if the names "
            f"are those of like units, fit them together with {way}"
        )


def read_distinct_names(sheet: Sheet) -> list[str]:
    """The name in each row of a sheet that has one row a component."""
    if sheet.options.columns.get("machine") == "":
        sheet.roles.pop("machine", None)
    parts = read_parts(sheet)
    check_component_limit(sheet, len(parts))
    names, repeated = parts.names(), np.flatnonzero(np.bincount(parts.codes) > 1)
    if repeated.size and names == [UNNAMED]:
        sheet.require("component")
    if repeated.size:
        sheet.refuse(f"{names[repeated[0]]!r} has more than one row", parts.codes == repeated[0])
    return [names[code] for code in parts.codes]


def _read_column(sheet: Sheet, role: str) -> tuple[Indices, list[str]]:
    """Each row's index among the names of a role, and those names in natural order."""
    if role not in sheet:
        return np.zeros(sheet.rows.size, dtype=np.intp), [""]
    field, *rivals = sheet.roles[role]
    # Two columns that group the rows alike, as a number and a name do, need no question.
    if all(np.array_equal(_grouping(field), _grouping(rival)) for rival in rivals):
        sheet.roles[role] = [field]
    blank = sheet.take(role).blank
    if blank.any() and sheet.options.fill_down and not blank[0]:
        field.cells = field.cells[np.maximum.accumulate(np.where(blank, 0, np.arange(blank.size)))]
        sheet.notes.append(f"Blank cells of {field} take the name above them.")
    else:
        advice = "repeat the name above with --fill-down, or leave the row out with --skip-rows"
        sheet.check_filled(role, blank, advice)
    codes, spellings = field.cells.distinct()
    if len(spellings) > _SPELLINGS_A_NAME * limits.MAX_COMPONENTS:
        check_component_limit(sheet, len(spellings))
    too_long = np.array([len(spelling) > _LONGEST_NAME for spelling in spellings])
    if too_long.any():
        sheet.check(role, too_long[codes], f"is longer than {_LONGEST_NAME} characters")
    keys = list(map(name_key, spellings))
    # The commonest spelling names the component, whatever the order of the rows.
    names: dict[str, str] = {}
    for _, spelling, key in sorted(zip(-np.bincount(codes), spellings, keys, strict=True)):
        names.setdefault(key, spelling)
    spelt = sorted(zip(spellings, map(names.get, keys), strict=True))
    if merged := [f"{one!r} as {name!r}" for one, name in spelt if one != name]:
        sheet.notes.append(f"Read {first_few(merged, 10)}.")
    places = {key: at for at, key in enumerate(sorted(names, key=natural))}
    return np.array([places[key] for key in keys])[codes], [names[key] for key in places]


def _grouping(field: Field) -> Indices:
    return pd.factorize(field.cells.distinct()[0])[0]


def natural(key: str) -> tuple[str, str]:
    """Sorts pump 2 before pump 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), key), key
