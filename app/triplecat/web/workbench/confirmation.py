"""Asks before something is deleted, with a page that needs no script."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import sha256

from flask import render_template, request

from triplecat.web.workbench.form_options import local_address

MOST_NAMED = 10
# The question's own form gives these anew, and a password is never written into a page.
_NOT_PASSED_ON = ("csrf_token", "confirmed", "answer", "password")


@dataclass(frozen=True)
class Question:
    """What is about to be deleted, and the buttons that go on with it."""

    title: str
    explanation: str
    # The label of each button by the `answer` that it sends.
    answers: dict[str, str]
    # Where "Cancel" leads.
    cancel: str
    # The first of the things concerned, and the number of all.
    names: Sequence[str] = ()
    total: int = 0


def is_confirmed(subjects: Iterable[str]) -> bool:
    """Whether the user has agreed for just these, so that a selection cannot grow unseen."""
    return request.form.get("confirmed") == _digest(subjects)


def ask(question: Question, subjects: Iterable[str]) -> str:
    """The page that sends the request's form again, confirmed for `subjects`."""
    sent = request.form.items(multi=True)
    return render_template(
        "workbench/question.html",
        question=question,
        cancel=local_address(question.cancel),
        passed_on=[(name, value) for name, value in sent if name not in _NOT_PASSED_ON],
        confirmed=_digest(subjects),
    )


def _digest(subjects: Iterable[str]) -> str:
    return sha256("\n".join(sorted(subjects)).encode()).hexdigest()
