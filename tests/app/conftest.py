"""One app for all these tests, served from this process on a free port, in a folder of its own."""

import http.client
import json
import threading
import time
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

import pytest

from rcjoint.app.server import Server
from rcjoint.app.workspace import Workspace


@dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    content: bytes

    @property
    def value(self):
        return json.loads(self.content)


class Client:
    """Speaks to an app as its page does."""

    def __init__(self, address, root):
        self.address, self.root, self.place = address, root, urlsplit(address)

    def request(self, path, body=None, headers=None, prefix=None):
        connection = http.client.HTTPConnection(self.place.hostname, self.place.port, timeout=600)
        try:
            target = (self.place.path if prefix is None else prefix) + path
            connection.request("GET" if body is None else "POST", target, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def ask(self, action, /, **arguments):
        return self.request(f"api/{action}", json.dumps(arguments))

    def call(self, action, /, **arguments):
        reply = self.ask(action, **arguments)
        assert reply.status == 200, reply.content
        return reply.value

    def upload(self, name, content):
        return self.request(f"upload?{urlencode({'name': name})}", content)

    def wait(self, name, until=lambda job: False):
        """The job, once it has ended or `until` holds."""
        deadline = time.monotonic() + 600
        while time.monotonic() < deadline:
            (job,) = (each for each in self.call("pulse", run=name)["jobs"] if each["name"] == name)
            if job["state"] not in ("waiting", "solving") or until(job):
                return job
            time.sleep(0.05)
        raise TimeoutError(job)


@pytest.fixture(scope="session")
def client_class():
    return Client


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    root = tmp_path_factory.mktemp("app").resolve() / "bridge"
    root.mkdir()
    with Server(Workspace(root)) as server:
        thread = threading.Thread(target=server.serve)
        thread.start()
        yield Client(server.address(), root)
        server.stop()
        thread.join()


@pytest.fixture
def space(tmp_path):
    return Workspace(tmp_path.resolve())
