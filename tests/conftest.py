import shlex

import browser
import pytest
from helpers import T

from lmkit.cli import main


@pytest.fixture(scope="module")
def _running_lab(tmp_path_factory):
    with browser.started(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def lab(_running_lab):
    yield _running_lab
    _running_lab.close_all()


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
