"""The trial of the bundle that `make bundle` last built. `make try-bundle` runs it."""

import pytest
from unpacked import Organiser, newest_archive, unpacked


@pytest.fixture(scope="session")
def bundle():
    with unpacked(newest_archive()) as folder:
        yield folder


@pytest.fixture
def organiser(bundle):
    """Fails its test if a kernel was compiled: the bundle is read-only, so it would land here."""
    with Organiser(bundle) as organiser:
        yield organiser
        assert list(organiser.home.rglob("*.nbc")) == []
