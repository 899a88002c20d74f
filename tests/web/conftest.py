import pytest

from desk_home import fill_home, served
from made_up import table


@pytest.fixture
def rows(services, tmp_path):
    return fill_home(services, tmp_path)


@pytest.fixture
def pages(services):
    with served() as pages:
        yield pages


@pytest.fixture
def keys(rows, settings):
    return table(settings, "outcomes").set_index("manuscript_id")["manuscript_key"].to_dict()
