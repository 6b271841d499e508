import itertools

import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text, bytes, or a workbook given as rows by sheet name, and return its path."""
    numbers = itertools.count()

    def save(content, encoding="utf-8"):
        path = tmp_path / f"file{next(numbers)}.{'xlsx' if isinstance(content, dict) else 'csv'}"
        if isinstance(content, dict):
            import openpyxl

            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save
