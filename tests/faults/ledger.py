"""What was sent and what was acknowledged, to hold a catalogue to."""

import re
from collections import Counter, defaultdict

from tests.support.rdf import turtle


class Ledger:
    """Each change writes all records of one group at a new version, so a partial one shows."""

    def __init__(self):
        self._sizes, self._sent, self._acknowledged = {}, Counter(), Counter()
        self.outcomes = Counter()

    def version(self, group, size):
        """Turtle statements, without prefixes."""
        self._sizes[group] = size
        self._sent[group] += 1
        mark = f"{group} version {self._sent[group]}"
        return "".join(
            f":{group}-{n} dc:title '{mark}' ; dc:creator [ rdfs:label '{mark}' ] .\n"
            for n in range(size)
        )

    def file(self, group, size):
        return turtle(self.version(group, size))

    def acknowledge(self, group):
        self._acknowledged[group] = self._sent[group]
        self.outcomes["acknowledged"] += 1

    def verify(self, catalogue):
        with catalogue:
            text, report = catalogue.export(format="nt", include_private=True), catalogue.check()
        assert report.violations == []
        found = defaultdict(Counter)
        for group, version in re.findall(r'"(\w+) version (\d+)"', text):
            found[group][int(version)] += 1
        for group, size in self._sizes.items():
            version = max(found[group], default=0)
            assert not version or found[group] == {version: 2 * size}, (
                f"{group} is partial: {found[group]}"
            )
            assert version >= self._acknowledged[group], (
                f"{group} has lost version {self._acknowledged[group]}"
            )
            if self._sent[group] > self._acknowledged[group]:
                self.outcomes[
                    "cut off and stored"
                    if version == self._sent[group]
                    else "cut off and not stored"
                ] += 1
            self._sent[group] = self._acknowledged[group] = version
