"""Answers to queries, until the graph changes."""

import re
import threading
from collections import OrderedDict

from triplecat.sparql.messages import Answer, Query

# What may answer otherwise each time. An escape could spell any of it.
_VARYING = re.compile(r"(?:now|rand|uuid|bnode)[\s#(]|service|\\u", re.I)
_ENTRY_BYTES = 500


class AnswerCache:
    """The most recently used answers at one position of the graph, up to a total size.

    A query holds its caller's rights and its format, so it is the whole key.
    """

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._lock = threading.Lock()
        self._answers: OrderedDict[Query, Answer] = OrderedDict()
        self._position = self.size = self.hits = 0

    def get(self, position: int, query: Query) -> Answer | None:
        with self._lock:
            answer = self._answers.get(query) if position == self._position else None
            if answer:
                self._answers.move_to_end(query)
                self.hits += 1
            return answer

    def put(self, position: int, query: Query, answer: Answer) -> None:
        """Keeps an answer, unless it is large, out of date, or may differ next time."""
        # One large answer must not drive out all others.
        if _size(query, answer) > self._max_bytes // 8 or _VARYING.search(query.text):
            return
        with self._lock:
            if position > self._position:
                self._answers.clear()
                self._position = position
                self.size = 0
            if position == self._position and query not in self._answers:
                self._answers[query] = answer
                self.size += _size(query, answer)
            while self.size > self._max_bytes:
                self.size -= _size(*self._answers.popitem(last=False))


def _size(query: Query, answer: Answer) -> int:
    texts = (query.text, *query.default_graphs, *query.named_graphs)
    return _ENTRY_BYTES + len(answer.body) + sum(map(str.__sizeof__, texts))
