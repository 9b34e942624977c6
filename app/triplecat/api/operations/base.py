"""What an operation is, and the registry of those that /api/operations/<name> serves."""

from collections.abc import Callable
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, get_args

import msgspec

from triplecat.api.components import Components
from triplecat.model.accounts import Role
from triplecat.model.errors import NotFoundError
from triplecat.model.json_values import checked, to_json
from triplecat.model.progress import Progress

if TYPE_CHECKING:
    from triplecat.api.client import HttpClient

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class OperationContext:
    """The catalogue that an operation runs on, who asked for it, and where its progress goes."""

    components: Components
    actor: str
    progress: Progress


class Operation(msgspec.Struct, Generic[Outcome]):
    """A request to a catalogue. Its fields are the arguments, and `Outcome` is the result's type.

    A subclass defines `run` and is decorated with `operation`. One that uploads files, streams its
    result or is open to everyone has a route of its own instead, which its `send` calls.
    """

    operation_name: ClassVar[str]
    least_role: ClassVar[Role]
    result_type: ClassVar[Any]

    def run(self, context: OperationContext) -> Outcome:
        """Does the work, in the process that owns the folder."""
        raise NotImplementedError

    def send(self, client: "HttpClient", progress: Progress) -> Outcome:
        """Has a server do the work."""
        path = f"api/operations/{self.operation_name}"
        result: Outcome = client.follow(path, self.result_type, progress, json=to_json(self))
        return result


_Declared = TypeVar("_Declared", bound=type[Operation[Any]])
_registry: dict[str, type[Operation[Any]]] = {}
OPERATIONS = MappingProxyType(_registry)


def operation(name: str, least_role: Role) -> Callable[[_Declared], _Declared]:
    """Serves the class at /api/operations/<name>, to users who have at least that role."""

    def register(declared: _Declared) -> _Declared:
        if name in _registry:
            raise ValueError(f"Two operations are named {name}.")
        (base,) = vars(declared)["__orig_bases__"]
        (declared.result_type,) = get_args(base)
        declared.operation_name = name
        declared.least_role = least_role
        _registry[name] = declared
        return declared

    return register


def parse_operation(name: str, arguments: object) -> Operation[Any]:
    """Makes the named operation of its JSON arguments. Raises `UsageError` if any is wrong."""
    if name not in OPERATIONS:
        raise NotFoundError(f"There is no operation '{name}'.")
    return checked(OPERATIONS[name], arguments, f"The arguments of {name}")
