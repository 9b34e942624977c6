"""Labels for blank nodes that depend on what they say, not on the file that said it.

Reading a description twice therefore gives the same text, which is how an unchanged record is
recognised. The labelling is canonical for trees and takes linear time; RDFC-1.0 is canonical for
every graph but takes factorial time on some. Distinct nodes always get distinct labels, so the
worst that a tangle of look-alike nodes can cause is one needless revision.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from hashlib import blake2b

from triplecat.model.statements import Statements, may_have_blanks
from triplecat.model.terms import is_blank

Edges = Mapping[str, list[tuple[str, str]]]

# A node that hangs from several subjects is copied into each description, under one label.
SHARED = "_:s"
OWNED = "_:b"


def digest(*parts: str) -> str:
    return blake2b("\n".join(parts).encode(), digest_size=10).hexdigest()


def edges_of(statements: Statements) -> Edges:
    """Groups the (predicate, value) pairs of `statements` by subject."""
    edges: dict[str, list[tuple[str, str]]] = {}
    for subject, predicate, value in statements:
        edges.setdefault(subject, []).append((predicate, value))
    return edges


def fingerprints(root: str, edges: Edges, settled: Mapping[str, str]) -> dict[str, str]:
    """Digests the content of `root` and of each blank node below it."""
    prints: dict[str, str] = {}
    entered = set()
    stack = [root]
    while stack:
        current = stack[-1]
        outgoing = edges.get(current, ())
        if current not in entered:
            entered.add(current)
            stack += [v for _, v in outgoing if is_blank(v) and not (v in entered or v in settled)]
            continue
        stack.pop()
        if current not in prints:
            lines = (
                f"{p} {settled.get(v) or prints.get(v, 'cycle') if is_blank(v) else v}"
                for p, v in outgoing
            )
            prints[current] = digest(*sorted(lines))
    return prints


def labels_below(
    root: str, root_label: str, edges: Edges, settled: Mapping[str, str], mark: str = OWNED
) -> dict[str, str]:
    """Makes labels for `root` and for the blank nodes below it that are not `settled` already."""
    prints = fingerprints(root, edges, settled)
    labels = {root: root_label}
    waiting = [root]
    while waiting:
        parent = waiting.pop()
        twins: Counter[tuple[str, str]] = Counter()
        children = [(p, prints[v], v) for p, v in edges.get(parent, ()) if v in prints]
        for predicate, content, child in sorted(children, key=lambda entry: entry[:2]):
            if child not in labels:
                twins[predicate, content] += 1
                place = str(twins[predicate, content])
                labels[child] = mark + digest(labels[parent], predicate, content, place)
                waiting.append(child)
    return labels


def relabelled(
    root: str, root_label: str, statements: Statements, settled: Mapping[str, str]
) -> Statements:
    """Gives canonical labels to the blank nodes of `statements`, which all hang from `root`."""
    labels = labels_below(root, root_label, edges_of(statements), settled)

    def label(term: str) -> str:
        return labels.get(term) or settled.get(term, term)

    return Statements.of((label(s), p, label(v)) for s, p, v in statements)


def shares_nodes(statements: Statements) -> bool:
    """Whether `statements` link to a blank node that another description has too."""
    return may_have_blanks(statements.text) and f"> {SHARED}" in statements.text


def unshared(statements: Statements) -> Statements:
    """Labels `statements` as if no other description had been read with them."""
    roots = (subject for subject in statements.subjects() if not is_blank(subject))
    parts = (relabelled(root, root, statements.about([root]), {}) for root in roots)
    return Statements.of_lines(line for part in parts for line in part.lines)


def without_repeats(descriptions: Iterable[Statements]) -> Iterator[str]:
    """Yields the text of each description, with the triples of a shared node given only once."""
    given: set[str] = set()
    for statements in descriptions:
        if not shares_nodes(statements):
            yield statements.text
            continue
        fresh = [line for line in statements.lines if line not in given]
        given.update(line for line in fresh if line.startswith(SHARED))
        yield "".join(f"{line}\n" for line in fresh)
