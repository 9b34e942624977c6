"""The operations on application profiles."""

from collections.abc import Sequence
from typing import TYPE_CHECKING
from urllib.parse import quote

from triplecat.api.operations.base import Operation, OperationContext
from triplecat.catalogue.add_profile import add_profile
from triplecat.formats.inputs import Input
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.profiles.template import template

if TYPE_CHECKING:
    from triplecat.api.client import HttpClient


class AddProfile(Operation[Report]):
    """Adds or renews a profile from files of shapes."""

    inputs: Sequence[Input]
    name: str

    def run(self, context: OperationContext) -> Report:
        repository = context.components.repository
        with context.components.indexer.after_write(context.progress):
            return add_profile(repository, self.inputs, self.name, context.actor, context.progress)

    def send(self, client: "HttpClient", progress: Progress) -> Report:
        return client.upload("api/profiles", self.inputs, progress, params={"name": self.name})


class ListProfiles(Operation[list[ProfileSummary]]):
    """Lists the profiles."""

    def run(self, context: OperationContext) -> list[ProfileSummary]:
        return [profile.summary for profile in context.components.repository.library]

    def send(self, client: "HttpClient", progress: Progress) -> list[ProfileSummary]:
        return client.get("profiles", list[ProfileSummary])


class GetProfile(Operation[ProfileSummary]):
    """Gives a profile's fields and rules."""

    name: str

    def run(self, context: OperationContext) -> ProfileSummary:
        return context.components.repository.library[self.name].summary

    def send(self, client: "HttpClient", progress: Progress) -> ProfileSummary:
        return client.get(_path_of(self.name), ProfileSummary)


class GetTemplate(Operation[str]):
    """Gives a commented Turtle record from which to start one of a profile."""

    name: str

    def run(self, context: OperationContext) -> str:
        return template(context.components.repository.library[self.name])

    def send(self, client: "HttpClient", progress: Progress) -> str:
        with client.request("GET", f"{_path_of(self.name)}/template") as response:
            return response.read().decode()


def _path_of(name: str) -> str:
    return f"profiles/{quote(name, safe='', errors='replace')}"
