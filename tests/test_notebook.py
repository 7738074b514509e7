"""docs/example.ipynb runs, and what its cells end with would display in Jupyter.

Its cells are plain Python, so they are run here with no kernel, and asked for their display by
the same methods that Jupyter calls.
"""

import ast
import json
from pathlib import Path

import pandas as pd

NOTEBOOK = Path(__file__).parents[1] / "docs" / "example.ipynb"


def run_cell(source, names):
    """The value of the last line, if that is an expression."""
    cell = ast.parse(source)
    last = cell.body.pop().value if isinstance(cell.body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(cell, NOTEBOOK.name, "exec"), names)
    return eval(ast.unparse(last), names)


def test_notebook_runs_and_shows_tables_and_a_chart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads(NOTEBOOK.read_bytes())["cells"]
    code, names = [cell for cell in cells if cell["cell_type"] == "code"], {}
    assert not any(cell["outputs"] for cell in code), "Clear the outputs before saving"
    values = [run_cell("".join(cell["source"]), names) for cell in code]
    years, chart, costs, people, prices, account = (value for value in values if value is not None)
    for table in (years, costs, people, prices, account):
        assert isinstance(table, pd.DataFrame)
        assert "<td>" in table._repr_html_()
    assert "vega-lite" in chart._repr_mimebundle_()["text/html"]
    assert (costs["haircut"] < costs["baseline"]).all()
    assert not list(tmp_path.iterdir())
