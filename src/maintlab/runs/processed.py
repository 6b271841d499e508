"""data/processed: the papers' results as files, and back."""

import csv
import io
from collections.abc import Callable, Sequence

from maintlab.papers.study import Answer
from maintlab.report.results import LedgerRow, PaperResult, SavedTable, csv_text, ledger_table

FOLDER = "data/processed"
CLAIMS, ANSWERS, TABLES = (f"{FOLDER}/{name}.csv" for name in ("claims", "answers", "tables"))


def table_files(result: PaperResult) -> dict[str, bytes]:
    return {_table_file(result.paper, table.name): table.csv.encode() for table in result.tables}


def processed_files(results: Sequence[PaperResult]) -> dict[str, bytes]:
    """The ledger, the answers, every table and the list of tables, by file name."""
    answers = [(result.paper, result.answer.holds, result.answer.text) for result in results]
    tables = [(result.paper, *table[:2]) for result in results for table in result.tables]
    files = {
        CLAIMS: ledger_table(results).csv.encode(),
        ANSWERS: csv_text(("paper", "holds", "answer"), answers).encode(),
        TABLES: csv_text(("paper", "table", "caption"), tables).encode(),
    }
    for result in results:
        files |= table_files(result)
    return files


def read_results(
    read: Callable[[str], bytes], latex: Callable[[str, str], str], *, without: str
) -> list[PaperResult]:
    """The results in files that ``processed_files`` made, but for the paper named ``without``.

    ``read`` gives a file's contents, and ``latex`` the LaTeX of a paper's table.
    """

    def rows(name: str) -> list[list[str]]:
        return list(csv.reader(io.StringIO(read(name).decode())))[1:]

    claims, tables = list(map(LedgerRow._make, rows(CLAIMS))), rows(TABLES)
    return [
        PaperResult(
            paper,
            False,
            Answer(holds, text),
            tuple(claim for claim in claims if claim.paper == paper),
            tuple(
                SavedTable(
                    name, caption, read(_table_file(paper, name)).decode(), latex(paper, name)
                )
                for owner, name, caption in tables
                if owner == paper
            ),
        )
        for paper, holds, text in rows(ANSWERS)
        if paper != without
    ]


def _table_file(paper: str, name: str) -> str:
    return f"{FOLDER}/{paper}/{name}.csv"
