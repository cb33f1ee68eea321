"""An easy pool, with a panel in most chunks, and a hard one whose draw takes dozens of chunks."""

import pytest
import synthetic

import bylot


@pytest.fixture(scope="session")
def easy(tmp_path_factory):
    files = synthetic.make(100, 15, "fixed", tmp_path_factory.mktemp("easy"), features=5)
    return bylot.read_problem(files.pool, files.quotas, files.size)


@pytest.fixture(scope="session")
def hard_files(tmp_path_factory):
    return synthetic.make(200, 30, "fixed", tmp_path_factory.mktemp("hard"), features=8)


@pytest.fixture(scope="session")
def hard(hard_files):
    return bylot.read_problem(hard_files.pool, hard_files.quotas, hard_files.size)


@pytest.fixture(scope="session")
def hard_draw(hard):
    """On this computer alone."""
    return bylot.prepare(hard).draw("7")
