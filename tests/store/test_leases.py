"""The lock in an object store: on moto's server, and against S3's refusals, which moto never sends."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import s3fs

from elsewhere.store import leases
from elsewhere.store.home import Home
from elsewhere.store.leases import Lease, LeaseLost
from elsewhere.store.locks import Lock


class Refusing(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def answer(self, status, code=""):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = f"<Error><Code>{code}</Code><Message>No</Message></Error>".encode() if code else b""
        self.send_response(status)
        self.send_header("ETag", '"1"')
        self.send_header("x-amz-meta-holder", self.server.holder)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_PUT(self):
        status, code = self.server.refusals.pop(0) if self.server.refusals else (200, "")
        self.server.answers.append(status)
        if status == 200:
            self.server.holder = self.headers["x-amz-meta-holder"]
        self.answer(status, code)

    def do_HEAD(self):
        self.answer(200 if self.server.holder else 404)


@pytest.fixture
def store(monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        server.refusals, server.answers, server.holder = [], [], ""
        url, region = f"http://127.0.0.1:{server.server_port}", {"region_name": "us-east-1"}
        server.files = s3fs.S3FileSystem(key="test", secret="test", endpoint_url=url, client_kwargs=region)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    "refusal", [(409, "ConditionalRequestConflict"), (409, "OperationAborted"), (412, "PreconditionFailed")]
)
def test_a_contended_write_is_tried_again(store, refusal):
    lease = Lease(store.files, "bucket/lock")
    store.refusals = [refusal]
    assert lease.acquire(30)
    store.refusals = [refusal]
    lease.release()
    assert store.answers == [refusal[0], 200] * 2 and store.holder == "nobody"


@pytest.mark.parametrize("refusal", [(403, "AccessDenied"), (400, "SomethingNew")])
def test_another_refusal_is_not_waited_out(store, refusal):
    store.refusals = [refusal]
    with pytest.raises(OSError, match="No"):
        Lease(store.files, "bucket/lock").acquire(30)


def test_a_lease_excludes_others_until_its_holder_dies(bucket, monkeypatch):
    monkeypatch.setattr(leases, "HEARTBEAT", 0.1)
    monkeypatch.setattr(leases, "EXPIRY", 1.5)
    home, order = Home(bucket), []
    home.write(".locks/tables", b"left by a killed process")

    def hold():
        with home.lock(Lock.TABLES):
            order.append("in")
            time.sleep(2)
            order.append("out")

    threads = [threading.Thread(target=hold) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert order == ["in", "out", "in", "out"]


@pytest.fixture
def stalling(bucket, monkeypatch):
    """A home whose holders never renew their leases by themselves, and a way to make further claims."""
    monkeypatch.setattr(leases, "HEARTBEAT", 3600)
    monkeypatch.setattr(leases, "EXPIRY", 0.3)
    return Home(bucket), lambda: Lease(s3fs.S3FileSystem(), f"{bucket.removeprefix('s3://')}/.locks/tables")


def test_an_expired_holder_can_neither_write_nor_touch_its_successors_lock(stalling):
    home, claim = stalling
    home.write("kept", b"old")
    with home.lock(Lock.TABLES):
        assert claim().acquire(30)
        successors = home.read(".locks/tables")
        for write in (lambda: home.write("kept", b"new"), lambda: home.remove("kept"), lambda: home.move("kept", "b")):
            with pytest.raises(LeaseLost):
                write()
    assert home.read(".locks/tables") == successors and home.read("kept") == b"old"
    assert not claim().acquire(0)


def test_a_slow_holder_goes_on_if_nobody_has_taken_over(stalling):
    home, claim = stalling
    with home.lock(Lock.TABLES):
        time.sleep(0.4)
        home.write("kept", b"new")
    assert home.read("kept") == b"new" and claim().acquire(0)
