"""A table while it is being read: its columns by role, its row numbers, and the notes so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NoReturn

import numpy as np

from maintlab.core.errors import InputError
from maintlab.core.wording import counted
from maintlab.records.files.cells import Column, Indices, Mask, list_rows
from maintlab.records.files.fields import Field, header_keys
from maintlab.records.files.grid import Grid
from maintlab.records.options import ReadOptions
from maintlab.records.vocabulary import UNSAVED_FORMULA, word_key

MEND_OR_SKIP = "mend it, or leave the row out with --skip-rows"
_LEFT_OUT_LISTED = 40


@dataclass
class Sheet:
    """A table's ``fields``, and the number that each of its ``rows`` has in the source.

    ``roles`` gives the fields that fit each role best, and ``sheet[role]`` is the first of them.
    ``titles`` holds the rows above the header and the notes below the table, by their numbers.
    """

    grid: Grid
    options: ReadOptions
    fields: list[Field]
    rows: Indices
    roles: dict[str, list[Field]]
    titles: dict[int, str]
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, list[int]] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def __getitem__(self, role: str) -> Field:
        return self.roles[role][0]

    def first(self, *roles: str) -> str:
        """The first of these roles that the sheet has, or ""."""
        return next((role for role in roles if role in self), "")

    def find(self, *roles: str) -> Field | None:
        """The field of the first of these roles that the sheet has."""
        return next((self[role] for role in roles if role in self), None)

    def take(self, role: str) -> Column:
        """The cells of a role, whose column must be the only one and now counts as used."""
        self.expect(role)
        if len(rivals := self.roles[role]) > 1:
            choices = " or ".join(f"{one.number} ({one.header!r})" for one in rivals[:5])
            self.refuse(f"{role} could be column {choices}; choose as in {self[role].option(role)}")
        self[role].use = role
        return self[role].cells

    def is_given(self, *roles: str) -> bool:
        """Whether the user chose the column of any of these roles."""
        return any(role in self and self[role].given for role in roles)

    def reassign(self, role: str, other: str) -> None:
        """Give a column the role that the rest of the table shows it to have."""
        self.roles[other] = self.roles.pop(role)

    def unused(self) -> list[Field]:
        """The columns that hold something and have no use so far."""
        return [one for one in self.fields if one.sample and not one.use]

    def refuse(self, problem: str, where: Mask | Indices | None = None) -> NoReturn:
        """Stop, naming the source and the rows that ``where`` selects."""
        place = "" if where is None else f", {list_rows(self.rows[where])}"
        raise InputError(f"{self.grid.label}{place}: {problem}")

    def ask(self, doubt: str, *answers: str) -> NoReturn:
        """Stop with an answer for each plausible reading, as in "--kind log if rows are stops"."""
        self.refuse(f"{doubt}; give {', or '.join(answers)}")

    def gather(self, *steps: Callable[[], Any]) -> list[Any]:
        """The result of each step, or one refusal with the problems of all."""
        results = []
        problems: dict[str, None] = {}
        for step in steps:
            try:
                results.append(step())
            except InputError as error:
                problems[str(error)] = None
        if problems:
            first, *others = problems
            rest = (other.removeprefix(self.grid.label).lstrip(",: ") for other in others)
            raise InputError(". Also, ".join([first, *rest]))
        return results

    def check(self, role: str, wrong: Mask | Indices, problem: str) -> None:
        """Stop if any cell is ``wrong``, quoting the first: "'x' in 'time' <problem>"."""
        rows = np.flatnonzero(wrong) if wrong.dtype == bool else wrong
        if not rows.size:
            return
        cell = self[role].cells.text(rows[0])
        if cell == UNSAVED_FORMULA:
            advice = "open the workbook in a spreadsheet program and save it"
            self.refuse(f"{self[role]} holds a formula with no saved value; {advice}", wrong)
        self.refuse(f"{cell[:60]!r} in {self[role]} {problem}", wrong)

    def check_filled(self, role: str, blank: Mask, advice: str) -> None:
        """Stop if any cell is ``blank``, with advice other than to fill it in."""
        if blank.any():
            self.refuse(f"{self[role]} is empty; fill it in, {advice}", blank)

    def expect(self, *roles: str) -> None:
        """Stop unless these columns exist."""
        if absent := [role for role in roles if role not in self]:
            headers = ", ".join(repr(one.header) for one in self.fields)
            self.refuse(
                f"no column gives {' or '.join(absent)}; add each, or name it as in "
                f"--column {absent[0]}=HEADER (the headers are {headers:.300})"
            )

    def require(self, *roles: str) -> None:
        """Stop unless these columns exist and have no blank cell."""

        def filled(role: str) -> None:
            self.check_filled(role, self.take(role).blank, "or leave the row out with --skip-rows")

        present = (partial(filled, role) for role in roles if role in self)
        self.gather(lambda: self.expect(*roles), *present)

    def leave_out(self, rows: Any, reason: str) -> None:
        """Record that the rows with these numbers give no lifetime."""
        if len(rows):
            self.left_out[reason] = sorted([*self.left_out.get(reason, ()), *map(int, rows)])

    def keep(self, rows: Mask) -> None:
        """Go on with these rows alone."""
        self.rows = self.rows[rows]
        for one in self.fields:
            one.cells = one.cells[rows]

    def drop(self, unwanted: Mask, reason: str) -> None:
        """Leave rows out, and say so."""
        if unwanted.all():
            self.refuse(f"no rows are left ({reason})")
        if unwanted.any():
            self.leave_out(self.rows[unwanted], reason)
            self.keep(~unwanted)

    def account(self, kind: str) -> tuple[str, ...]:
        """How the source was read, in sentences."""
        size = counted(self.rows.size, "row")
        # A header that is the role's own name, perhaps with a unit, needs no explanation.
        named = [
            one.use if word_key(one.use) in header_keys(one.header) else f"{one} as {one.use}"
            for one in self.fields
            if one.use
        ]
        unused = ", ".join(map(str, self.unused()))
        return (
            f"Read {self.grid.name} ({self.grid.description}) as {kind} of {size}.",
            f"Columns: {', '.join(named)}." + f" Not used: {unused:.600}." * bool(unused),
            *(
                f"Left out {list_rows(rows, _LEFT_OUT_LISTED)}: {reason}."
                for reason, rows in self.left_out.items()
            ),
            *dict.fromkeys(self.notes),
        )
