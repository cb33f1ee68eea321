import pytest
from records.town import Town


@pytest.fixture
def town(tmp_path):
    return Town.make(tmp_path)


@pytest.fixture(scope="session")
def samplers(tmp_path_factory):
    """The sampler of each method for the town, prepared once."""
    town = Town.make(tmp_path_factory.mktemp("town"))
    made = {}

    def sampler(method):
        if method not in made:
            made[method] = town.sampler(method)
        return made[method]

    return sampler
