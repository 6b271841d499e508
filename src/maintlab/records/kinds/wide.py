"""One column a component: each holds that component's times to failure."""

import numpy as np

from maintlab.records.files.cells import list_rows
from maintlab.records.files.fields import Field, split_unit
from maintlab.records.files.roles import EVENTS, READINGS
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.ages import read_ages
from maintlab.records.kinds.lives import Lives
from maintlab.records.names import Parts, natural
from maintlab.records.values.events import read_events
from maintlab.records.vocabulary import name_key
from maintlab.records.words.headers import ideas

_MEASURES = {"life", "age", "span", "running", "cumulative", "meter"}
_THINGS = {"part", "machine", "place", "component"}


def columns_by_name(sheet: Sheet) -> dict[str, Field]:
    """The columns of times, named by what their headers do not have in common."""

    def holds_times(field: Field) -> bool:
        numbering = field.counts_rows or "index" in field.ideas
        unknown = field.values == "number" and not field.listed and not numbering
        return field.role in ("time", *READINGS) or (unknown and sheet.options.kind == "wide")

    fields = list(filter(holds_times, sheet.fields))
    words = [(split_unit(field.header)[0] or field.header).split() for field in fields]
    common = [word for word in words[0] if all(word in one for one in words)] if words else []
    common = [w for w in common if ideas(" ".join(common)) & _MEASURES and not ideas(w) & _THINGS]
    names = [" ".join(word for word in one if word not in common).strip(" -:") for one in words]
    if len(set(map(name_key, names)) - {""}) < len(names):
        return {}
    return dict(sorted(zip(names, fields, strict=True), key=lambda one: natural(name_key(one[0]))))


def read(sheet: Sheet) -> Lives:
    columns, kind = columns_by_name(sheet), sheet.options.kind
    if not columns:
        sheet.refuse("--kind wide needs columns of numbers, each with its own header")
    if role := sheet.first(*EVENTS, "count", "entry", "component", "machine"):
        sheet.refuse(
            f"with one column a component, {sheet[role]} cannot be used; give one row a "
            f"life instead, or --column {role}= to leave it unused"
        )
    roles = {f"time of {name}": [field] for name, field in columns.items()}
    sheet.roles |= roles
    ages, unit = read_ages(sheet, tuple(roles))
    read_events(sheet)
    lives, rows = [], []
    for role in roles:
        field, filled = sheet[role], ~np.isnan(ages[role])
        times = ages[role][filled]
        if (gaps := ~filled & (np.cumsum(filled[::-1])[::-1] > 0)).any():
            sheet.notes.append(f"{field} has no value in {list_rows(sheet.rows[gaps])}.")
        if (reading := kind or field.role) in READINGS:
            times = np.diff(times, prepend=[0.0] * (reading == "cumulative"))
            if (times < 0).any():
                sheet.refuse(f"{field} falls; give --kind wide if its values are lives")
            sheet.notes.append(f"Lifetimes are the successive differences of {field}.")
        lives.append(times)
        rows.append(sheet.rows[filled][int(reading == "meter") :])
    codes = np.repeat(np.arange(len(lives)), list(map(len, lives)))
    parts = Parts(codes, [(name, "") if sheet.options.pool else ("", name) for name in columns])
    return Lives(
        parts, np.concatenate(rows), np.concatenate(lives), np.ones(codes.size, bool), unit
    )
