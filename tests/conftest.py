import ipaddress
import os
import shutil
import socket

import pytest
import requests
import s3fs
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from moto.server import ThreadedMotoServer
from playwright.sync_api import sync_playwright

from airflow_processes import free_port
from elsewhere.services import http
from elsewhere.settings import Settings
from fakes import FakeServices

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")

for _name in [name for name in os.environ if name.startswith("ELSEWHERE_") or name.lower().endswith("_proxy")]:
    del os.environ[_name]
# Child processes inherit these, so that no default leads them off this machine.
os.environ |= {"ELSEWHERE_CROSSREF_URL": "http://127.0.0.1:9", "ELSEWHERE_ARXIV_URL": "http://127.0.0.1:9/oai"}
os.environ |= {f"ELSEWHERE_{_name}_URL": "http://127.0.0.1:9" for _name in ("OPENALEX", "EUROPEPMC")}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests that start Airflow or a browser as slow, and keeps those that share an Airflow in one process."""
    for item in items:
        if "airflow" in item.path.parent.name or {"live", "demo", "browser"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        for shared in {"live", "demo"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(shared))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"NO_SKIPS is set: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch, tmp_path):
    resolve = socket.getaddrinfo

    def guarded(host, *rest, **options):
        assert host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("ELSEWHERE_HOME", str(tmp_path / "home"))


@pytest.fixture
def services(monkeypatch):
    """Every service on loopback, named in the environment. Retries are quick."""
    monkeypatch.setattr(http, "BACK_OFF", (0.01,) * 6)
    monkeypatch.setattr(http, "THROTTLE_PAUSE", 0.01)
    with FakeServices() as fake:
        for name, value in fake.variables.items():
            monkeypatch.setenv(name, value)
        yield fake


@pytest.fixture
def settings(loopback_only, services):
    return Settings.load()


@pytest.fixture
def bucket(monkeypatch):
    port = free_port()
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    made_up_account = {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_DEFAULT_REGION": "us-east-1"}
    for name, value in {
        **made_up_account,
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_EC2_METADATA_DISABLED": "true",
    }.items():
        monkeypatch.setenv(name, value)
    s3fs.S3FileSystem.clear_instance_cache()
    requests.put(f"http://127.0.0.1:{port}/tracker-{port}", timeout=10).raise_for_status()
    yield f"s3://tracker-{port}/home"
    server.stop()


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
