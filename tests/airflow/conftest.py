import pytest

from airflow_processes import Airflow, free_port
from fakes import FakeServices


@pytest.fixture(scope="session")
def live(tmp_path_factory):
    """A real scheduler and API server, with fake services and a home of their own."""
    folder = tmp_path_factory.mktemp("live")
    with FakeServices() as services:
        variables = services.variables | {"ELSEWHERE_HOME": str(folder / "home"), "ELSEWHERE_ENRICH": "openalex"}
        users = {"admin": "admin", "editor": "user", "colleague": "user", "viewer": "viewer"}
        airflow = Airflow(folder / "airflow", free_port(), variables, users)
        airflow.services, airflow.home = services, folder / "home"
        airflow.prepare()
        with airflow.running():
            yield airflow
