import base64
import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_notebook, new_output

from maintlab.runs.pictures import keep_stored_pictures


def band(shift=0.0, width=2):
    """A picture of a slanted band, ``shift`` pixels to the right."""
    figure = Figure(figsize=(width, 1), dpi=100)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 200), ylim=(0, 100))
    axes.fill_betweenx([5, 95], np.add([10.3, 150.7], shift), 190, alpha=0.5, lw=0)
    figure.savefig(buffer := io.BytesIO(), format="png")
    return base64.b64encode(buffer.getvalue()).decode()


def notebook(*pictures, cell_id="plot"):
    outputs = [new_output("stream", text="drawn")]
    outputs += [new_output("display_data", {"image/png": each}) for each in pictures]
    return new_notebook(cells=[new_code_cell(outputs=outputs, id=cell_id)])


def test_rounding_noise_keeps_the_stored_picture_and_a_new_one_is_added():
    assert band(1 / 256) != band()
    executed = notebook(band(1 / 256), band(5))
    keep_stored_pictures(executed, notebook(band()))
    assert executed == notebook(band(), band(5))


@pytest.mark.parametrize(
    "stored",
    [
        pytest.param(notebook(band(0.1)), id="a tenth of a pixel away"),
        pytest.param(notebook(band(width=3)), id="another size"),
        pytest.param(notebook(band(1 / 256), cell_id="other"), id="another cell"),
        pytest.param(notebook(), id="no picture"),
        pytest.param(notebook(band()[:400]), id="cut short"),
        pytest.param(notebook("bm8gcGljdHVyZQ=="), id="not a PNG"),
        pytest.param(notebook("é"), id="not base64"),
    ],
)
def test_any_other_picture_is_replaced(stored):
    executed = notebook(band())
    keep_stored_pictures(executed, stored)
    assert executed == notebook(band())
