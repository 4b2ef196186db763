"""nbval, on what a browser test has recorded."""

import os
import re
import subprocess
import sys

import nbformat
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_notebook, new_output

# Two cells printed 1, and the third was never run. No kernel could run any of them.
RECORD = """
import one_run

def pytest_configure(config):
    sent = one_run.SENT[config.rootpath / "chapter.ipynb"] = []
    for cell in ("same!", "changed!"):
        printed, ended = {"name": "stdout", "text": "1"}, {"execution_state": "idle"}
        for kind, content in {"execute_input": {"code": cell}, "stream": printed, "status": ended}.items():
            sent.append({"msg_type": kind, "content": content, "parent_header": {"msg_id": cell}})
"""


def test_a_changed_output_and_a_cell_that_was_not_run_fail(tmp_path):
    stored = {"same!": "1", "changed!": "2", "left out!": "1"}
    cells = [new_code_cell(s, execution_count=1, outputs=[new_output("stream", text=stored[s])]) for s in stored]
    nbformat.write(new_notebook(cells=cells), tmp_path / "chapter.ipynb")
    (tmp_path / "conftest.py").write_text(RECORD)
    command, env = [sys.executable, "-m", "pytest", "-p", "one_run", "--nbval", "-v"], {"PYTHONPATH": ROOT / "tests"}
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=os.environ | env)
    assert re.findall(r"Cell \d (PASSED|FAILED)", done.stdout) == ["PASSED", "FAILED", "FAILED"]
    assert "Cell outputs differ" in done.stdout and "JupyterLab did not run this cell" in done.stdout
