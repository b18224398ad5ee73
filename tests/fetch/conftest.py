import socket
from types import SimpleNamespace

import pytest

from hazmap._io.fdsn import download
from tests.fetch.service import Service


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """No test here may reach a real service, or a proxy."""
    look_up = socket.getaddrinfo

    def guarded(host, *rest, **named):
        assert host == "127.0.0.1"
        return look_up(host, *rest, **named)

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits between tries, which are recorded and not sat out."""
    waits = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=waits.append))
    return waits


@pytest.fixture
def serve():
    started = []

    def start(events, **habits):
        started.append(Service(events, **habits).start())
        return started[-1]

    yield start
    for service in started:
        service.stop()


@pytest.fixture
def fetch(cli):
    """Run the command against a service, for the Aegean unless another place is given."""

    def run(service, *options, place=("--grid", "aegean"), query=""):
        return cli("fetch", "--service", service.url + query, *place, "-o", "out.csv", *options)

    return run
