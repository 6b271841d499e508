import nbformat
import pytest


@pytest.fixture
def notebook_file(tmp_path):
    """Write a notebook of code cells, the first of which is its parameters cell."""

    def write(*sources, name="sample.ipynb"):
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        cells[0].metadata.tags = ["parameters"]
        path = tmp_path / "pabrik {é} 工場" / name
        path.parent.mkdir(exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
        return path

    return write
