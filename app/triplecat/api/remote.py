"""Runs operations on a catalogue that a server owns."""

from triplecat.api.client import HttpClient
from triplecat.api.operations.base import Operation, Outcome
from triplecat.model.progress import Progress


class RemoteBackend:
    """The backend that sends each operation to a server's HTTP API."""

    def __init__(self, client: HttpClient) -> None:
        self._client = client

    def run(self, operation: Operation[Outcome], progress: Progress) -> Outcome:
        return operation.send(self._client, progress)

    def close(self) -> None:
        self._client.close()
