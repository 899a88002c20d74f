"""The lock against S3's refusals, which moto never sends."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import s3fs

from elsewhere.store.leases import lease


class Refusing(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def answer(self, status=200):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = b""
        if refusals := self.server.refusals.get(self.command):
            status, code = refusals.pop(0)
            body = f"<Error><Code>{code}</Code><Message>No</Message></Error>".encode()
        self.server.answers.append((self.command, status))
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_PUT = do_DELETE = answer

    def do_GET(self):
        self.answer(404)

    do_HEAD = do_GET


@pytest.fixture
def store(monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        server.refusals, server.answers = {}, []
        url, region = f"http://127.0.0.1:{server.server_port}", {"region_name": "us-east-1"}
        server.files = s3fs.S3FileSystem(key="test", secret="test", endpoint_url=url, client_kwargs=region)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    "refusal", [(409, "ConditionalRequestConflict"), (409, "OperationAborted"), (412, "PreconditionFailed")]
)
def test_a_contended_lease_is_tried_again(store, refusal):
    store.refusals = {"PUT": [refusal], "DELETE": [refusal]}
    with lease(store.files, "bucket/lock"):
        assert [status for method, status in store.answers if method == "PUT"] == [refusal[0], 200]
    assert store.answers[-1] == ("DELETE", 200)


@pytest.mark.parametrize("refusal", [(403, "AccessDenied"), (400, "SomethingNew")])
def test_another_refusal_is_not_waited_out(store, refusal):
    store.refusals = {"PUT": [refusal]}
    with pytest.raises(OSError, match="No"), lease(store.files, "bucket/lock"):
        pass
