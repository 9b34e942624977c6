"""Every error that a user can cause. The terminal and HTTP each render them in one place."""

from typing import Any

from triplecat.model.problem import Problem, Severity
from triplecat.model.report import Report


class TriplecatError(Exception):
    """The root of Triplecat's errors; its text is written for the user."""

    def details(self) -> dict[str, Any]:
        """What `error_from` needs, beside the text, to raise this error in another process."""
        return {}


class UsageError(TriplecatError):
    """An argument or setting is wrong."""


class CatalogueError(TriplecatError):
    """The catalogue cannot be opened, reached or written."""


class NotFoundError(TriplecatError):
    """No description or profile has that name."""


class GoneError(NotFoundError):
    """The description has been deleted."""


class UnauthorisedError(TriplecatError):
    """The token is missing or wrong."""


class ForbiddenError(TriplecatError):
    """The caller's role does not allow it."""


class ThrottledError(TriplecatError):
    """The caller has asked too often, and is to wait."""

    def __init__(self, message: str, seconds: int = 1) -> None:
        super().__init__(message)
        self.seconds = seconds


class ConflictError(TriplecatError):
    """A description has changed since the caller read it."""


class UnwritableError(TriplecatError):
    """The format that was asked for cannot express the data."""


class QueryError(TriplecatError):
    """A SPARQL query is malformed or cannot be answered."""


class ServiceRefusedError(QueryError):
    """A query calls an endpoint that no administrator has allowed."""


class QueryLimitError(QueryError):
    """A query passed the limit on time, memory or result size."""


class QueryTimeoutError(QueryLimitError):
    """A query passed the limit on time."""


class FetchError(TriplecatError):
    """Another server cannot be reached, or its answer cannot be used."""


class BusyError(TriplecatError):
    """There is no capacity now; the same request may succeed later."""


class InputError(TriplecatError):
    """A file cannot be read. `excerpt` is the faulty line, with a caret under the column."""

    def __init__(
        self,
        reason: str,
        file: str,
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(reason, file, line, column, excerpt)
        self.reason = reason
        self.file = file
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        place = self.file
        place += f", line {self.line}" if self.line else ""
        place += f", column {self.column}" if self.column else ""
        return f"{place}: {self.reason}" + (f"\n{self.excerpt}" if self.excerpt else "")

    def details(self) -> dict[str, Any]:
        return dict(zip(_PLACE, self.args, strict=True))

    def as_problem(self) -> Problem:
        return Problem(
            severity=Severity.VIOLATION, message=str(self), file=self.file, line=self.line
        )


class RefusedError(TriplecatError):
    """A change breaks a profile, and nothing of it was stored. `report` says why."""

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message, report)
        self.report = report

    def __str__(self) -> str:
        return str(self.args[0])

    def details(self) -> dict[str, Any]:
        return self.report.to_json(full=True)


_PLACE = ("reason", "file", "line", "column", "excerpt")


def error_from(name: str, message: str, details: dict[str, Any]) -> TriplecatError:
    """Makes again the error that a server reported by its class's name."""
    if name == InputError.__name__:
        return InputError(*(details[key] for key in _PLACE))
    if name == RefusedError.__name__:
        return RefusedError(message, Report.from_json(details))
    kind = globals().get(name)
    if isinstance(kind, type) and issubclass(kind, TriplecatError):
        return kind(message)
    return CatalogueError(message)
