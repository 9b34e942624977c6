"""Makes one record of an EDM object, its aggregations and its proxies."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.model.namespaces import DC, EDM, ORE, RDF, abbreviate
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements, line_of, split_lines, triple_of
from triplecat.model.terms import is_iri, plain

_LINKS = (EDM.aggregatedCHO, ORE.proxyFor)
# They say how the nodes hang together, which one record has no need of.
_STRUCTURE = {*_LINKS, RDF.type, ORE.proxyIn, ORE.aggregates, ORE.lineage, EDM.europeanaProxy}
_SINGLE = {EDM.type, EDM.dataProvider, EDM.provider, EDM.rights, EDM.isShownAt, EDM.isShownBy}
_SINGLE |= {EDM.object}


class EdmMerge:
    """Moves what aggregations and proxies say to the object that they stand for."""

    def __init__(self, notes: list[Problem]) -> None:
        self._notes = notes
        self._parts: list[tuple[str, str, str]] = []

    def observe(self, blocks: Iterable[SubjectBlock]) -> Iterator[SubjectBlock]:
        for block in blocks:
            for link in _LINKS:
                if link in block.predicates:
                    pairs = Statements(block.text).pairs(link)
                    self._parts += [(part, link, whole) for part, whole in pairs if is_iri(whole)]
            yield block

    def settle(self, staging: Staging, forget: Callable[[str], None]) -> None:
        left_out: Counter[tuple[str, str]] = Counter()
        # What the provider says comes before what Europeana has added.
        self._parts.sort(key=lambda entry: _is_europeanas(staging.about(entry[0]), entry[0]))
        for part, link, named in self._parts:
            # The two often differ in http and https.
            spellings = (
                named,
                named.replace("<https:", "<http:"),
                named.replace("<http:", "<https:"),
            )
            whole = next((s for s in spellings if s != part and _is_object(staging, s)), None)
            if not whole:
                continue
            statements = staging.about(whole)
            forget(plain(part))
            for file, block in staging.take(part):
                kept = []
                for text, line in zip(split_lines(block.text), block.lines, strict=True):
                    _, predicate, value = triple_of(text)
                    # What an aggregation says in Dublin Core is of itself, its rights apart.
                    fits = link == ORE.proxyFor or predicate in EDM or predicate == DC.rights
                    other = statements.value(whole, predicate) if predicate in _SINGLE else None
                    if predicate in _STRUCTURE:
                        continue
                    if fits and other in (None, value):
                        kept.append((f"{line_of((whole, predicate, value))}\n", line))
                    else:
                        left_out[staging.files[file], abbreviate(plain(predicate))] += 1
                if kept:
                    text, lines = "".join(t for t, _ in kept), [line for _, line in kept]
                    staging.insert(file, block._replace(subject=whole, text=text, lines=lines))
        for (name, field), count in left_out.items():
            message = (
                "Left out of aggregations and proxies, as the record has no place for it: "
                f"{field} ({count:,})."
            )
            self._notes.append(Problem(message=message, file=name))


def _is_object(staging: Staging, subject: str) -> bool:
    return EDM.ProvidedCHO in staging.about(subject).objects(subject, RDF.type)


def _is_europeanas(statements: Statements, part: str) -> bool:
    is_aggregation = EDM.EuropeanaAggregation in statements.objects(part, RDF.type)
    return is_aggregation or plain(statements.value(part, EDM.europeanaProxy) or part) == "true"
