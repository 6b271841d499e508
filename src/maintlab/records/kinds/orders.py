"""Work orders: a log in which several rows may be one stop, and some are no stop at all."""

from maintlab.records.files.cells import list_rows
from maintlab.records.files.roles import RESTORE, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.lives import Lives
from maintlab.records.kinds.log import lives_between
from maintlab.records.kinds.stops import Stops, read_stops
from maintlab.records.words.events import is_not_begun, meaning_of
from maintlab.records.words.headers import WEAK, guess_role


def read(sheet: Sheet) -> Lives:
    return lives_between(sheet, read_orders(sheet))


def read_orders(sheet: Sheet, failures: bool | None = None) -> Stops:
    """The stops that the orders stand for."""
    if "order" in sheet:
        sheet["order"].use = "order"
        if "machine" in sheet and not sheet.options.fill_down and sheet["machine"].sample:
            sheet.drop(sheet.take("machine").blank, f"an order for no {sheet['machine']}")
    if start := sheet.first(*STOP):
        _drop_not_begun(sheet, start)
        _fill_start(sheet, start)
    return read_stops(sheet, orders=True, failures=failures)


def _drop_not_begun(sheet: Sheet, start: str) -> None:
    """A waiting order is no stop if it has no start or is preventive. One for a failure is."""
    if not (status := sheet.find("status")):
        return
    status.use = "status"
    waiting, no_start = status.cells.where(is_not_begun), sheet.take(start).blank
    if (end := sheet.first(*RESTORE)) and sheet[end].rank < WEAK:
        waiting |= no_start & ("actual" in sheet[start].ideas)
        waiting &= sheet.take(end).blank
    if "event" in sheet:
        told = sheet.options.suspension_words
        no_start |= sheet.take("event").where(lambda w: meaning_of(w) is False or w in told)
    sheet.drop(waiting & no_start, f"not carried out yet, by {status}")


def _fill_start(sheet: Sheet, start: str) -> None:
    """Only a breakdown has a malfunction date. Other orders take the next best start."""
    dates = [one for one in sheet.unused() if one.values == "date" and one is not sheet[start]]
    guesses = {field: guess_role(field.header, "date", "") for field in dates}
    for field in sorted(dates, key=guesses.__getitem__):
        own = sheet[start].cells
        if guesses[field][0] == "stopped_at" and (filled := own.blank & ~field.cells.blank).any():
            sheet[start].cells = own.filled_from(filled, field.cells.cell)
            field.use = f"{start} where that is blank"
            sheet.notes.append(f"{field} gives the start in {list_rows(sheet.rows[filled])}.")
