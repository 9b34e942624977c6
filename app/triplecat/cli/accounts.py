"""The commands that manage users and tokens."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import click

from triplecat.cli.load import json_option
from triplecat.cli.target import Target, target_options

_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


def _details(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        click.option("--group", "groups", multiple=True, metavar="NAME", help="A group it is in."),
        click.option("--email", metavar="ADDRESS", help="Its email address."),
        click.option("--full-name", metavar="TEXT", help="Its name as others see it."),
        click.option(
            "--role", metavar="administrator|curator|guest|member", help="What it may do."
        ),
    ):
        command = option(command)
    return command


def _password(from_stdin: bool) -> tuple[str, str]:
    """The password, and what to say of it. With nobody to ask, one is made."""
    from triplecat.accounts.users import new_password

    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n"), ""
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True), ""
    made = new_password()
    return made, f" The password is {made}"


@click.group()
def user() -> None:
    """Manage the users who sign in at /curate."""


@user.command()
@click.argument("name")
@_details
@_stdin
@target_options()
@click.pass_obj
def add(target: Target, /, name: str, password_stdin: bool, **details: Any) -> None:
    """Add a user, by default a curator."""
    password, remark = _password(password_stdin)
    with target.open() as catalogue:
        catalogue.add_user(
            name, password, **{key: value for key, value in details.items() if value}
        )
    click.echo(f"Added the user {name}.{remark}")


@user.command()
@click.argument("name")
@_details
@target_options()
@click.pass_obj
def edit(target: Target, /, name: str, groups: Sequence[str], **details: Any) -> None:
    """Change a user's details. The groups given replace the others; --group '' leaves none."""
    with target.open() as catalogue:
        catalogue.edit_user(name, groups=groups or None, **details)
    click.echo(f"Changed the user {name}.")


@user.command()
@click.argument("name")
@_stdin
@target_options()
@click.pass_obj
def password(target: Target, name: str, password_stdin: bool) -> None:
    """Give a user a new password, which ends its sessions."""
    text, remark = _password(password_stdin)
    with target.open() as catalogue:
        catalogue.edit_user(name, password=text)
    click.echo(f"Changed the password of {name}.{remark}")


@user.command()
@click.argument("name")
@target_options()
@click.pass_obj
def deactivate(target: Target, name: str) -> None:
    """End a user's sessions, and refuse its password and tokens."""
    with target.open() as catalogue:
        catalogue.edit_user(name, is_active=False)
    click.echo(f"Deactivated the user {name}.")


@user.command()
@click.argument("name")
@target_options()
@click.pass_obj
def activate(target: Target, name: str) -> None:
    """Let a deactivated user in again."""
    with target.open() as catalogue:
        catalogue.edit_user(name, is_active=True)
    click.echo(f"Activated the user {name}.")


@user.command()
@click.argument("name")
@target_options()
@click.pass_obj
def delete(target: Target, name: str) -> None:
    """Delete a user with its tokens. Its name stays in the history of records."""
    with target.open() as catalogue:
        catalogue.delete_user(name)
    click.echo(f"Deleted the user {name}.")


@user.command("list")
@json_option
@target_options()
@click.pass_obj
def list_users(target: Target, as_json: bool) -> None:
    """List the users, with their last sign-in."""
    from triplecat.cli.output import print_json, print_table

    with target.open() as catalogue:
        users = catalogue.users()
    if as_json:
        return print_json(list(map(asdict, users)))
    rows = [
        [
            u.name,
            u.role,
            ", ".join(u.groups),
            "yes" if u.is_active else "no",
            u.last_sign_in or "never",
        ]
        for u in users
    ]
    return print_table(["name", "role", "groups", "active", "last sign-in"], rows)


@click.group()
def token() -> None:
    """Manage the tokens by which programs act as a user."""


@token.command()
@click.argument("name", metavar="USER")
@click.option("--label", default="", metavar="TEXT", help="What it is for.")
@target_options()
@click.pass_obj
def create(target: Target, name: str, label: str) -> None:
    """Print a new token. It cannot be shown again."""
    with target.open() as catalogue:
        click.echo(catalogue.create_token(name, label))


@token.command("list")
@target_options()
@click.pass_obj
def list_tokens(target: Target) -> None:
    """List the tokens by their ids."""
    from triplecat.cli.output import print_table

    with target.open() as catalogue:
        rows = [[each.id, each.user, each.created, each.label] for each in catalogue.tokens()]
    print_table(["id", "user", "created", "label"], rows)


@token.command()
@click.argument("id")
@target_options()
@click.pass_obj
def revoke(target: Target, id: str) -> None:
    """Revoke the token with this id."""
    with target.open() as catalogue:
        catalogue.revoke_token(id)
    click.echo(f"Revoked the token {id}.")
