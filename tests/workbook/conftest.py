import browser
import pytest


@pytest.fixture(scope="session")
def _running_lab(tmp_path_factory):
    with browser.started(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def lab(_running_lab):
    yield _running_lab
    _running_lab.close_all()
