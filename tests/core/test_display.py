import pandas as pd
import pytest

from maintlab.core.display import Table, format_value


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1234567.8, "1,234,568"),
        (999999.7, "1,000,000"),
        (0.00346204273, "0.00346204"),
        (1.5e14, "1.5e+14"),
        (-0.0, "0"),
        (float("nan"), ""),
        (None, ""),
        (True, "yes"),
        (12000, "12,000"),
    ],
)
def test_cells_have_fixed_digits(value, text):
    assert format_value(value) == text


def test_nothing_is_truncated():
    table = Table(pd.DataFrame([range(40)] * 200))
    assert table.to_html().count("<td") == 8000
    assert [len(line.split()) for line in table.to_text().splitlines()] == [40] * 201


def test_text_stays_text():
    table = Table(pd.DataFrame({"<i>": ["<b>|$x$_\x1b"]}), caption="<u>")
    assert not any(tag in table.to_html() for tag in ("<b>", "<i>", "<u>"))
    assert r"\<b\>\|\$x\$\_" in table.to_markdown()
    assert r"\textless{}b\textgreater{}\textbar{}\$x\$\_" in table.to_latex()
    assert "\x1b" not in table.to_text()
