import json

import pytest

from airflow_processes import Airflow, free_port
from fakes import FakeServices, Mailbox


@pytest.fixture(scope="session")
def live(tmp_path_factory):
    """A real scheduler and API server, with fake services and a home of their own."""
    folder = tmp_path_factory.mktemp("live")
    with FakeServices() as services, Mailbox() as mailbox:
        variables = services.variables | {"ELSEWHERE_HOME": str(folder / "home"), "ELSEWHERE_ENRICH": "openalex"}
        extra = {"disable_ssl": True, "disable_tls": True, "from_email": "elsewhere@example.org"}
        smtp = {"conn_type": "smtp", "host": "127.0.0.1", "port": mailbox.port, "extra": extra}
        variables["AIRFLOW_CONN_SMTP_DEFAULT"] = json.dumps(smtp)
        variables["AIRFLOW_CONN_ELSEWHERE_OPENALEX"] = json.dumps(
            {"conn_type": "generic", "password": "made-up-key-7Qx"}
        )
        variables["AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL"] = "3600"  # it idles beside the other tests
        users = {"admin": "admin", "editor": "user", "colleague": "user", "viewer": "viewer"}
        airflow = Airflow(folder / "airflow", free_port(), variables, users)
        airflow.services, airflow.mailbox, airflow.home = services, mailbox, folder / "home"
        airflow.prepare()
        with airflow.running():
            yield airflow
