import shlex

import pytest
from helpers import T

from lmkit.cli import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """`cli("ngram -lm m.arpa")` runs a tool in a scratch folder that holds T as t.txt, and gives its output."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.txt").write_text("\n".join(T) + "\n")

    def run(command, status=0):
        capsys.readouterr()
        found = main(shlex.split(command))
        output = capsys.readouterr()
        assert found == status, output.err
        return output

    return run
