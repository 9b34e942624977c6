"""Reads RDF in the spelling of OmniPaper's partners, whose `urn:` namespaces lack their `#`."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.news.common import iptc_concept
from triplecat.model.namespaces import DC, DCTERMS, NEWSML, NITF, OMNI, RDF, RDFS, local_name
from triplecat.model.problem import Severity
from triplecat.model.statements import line_of, split_lines, triple_of
from triplecat.model.terms import Triple, is_literal, literal, node, plain
from triplecat.profiles.ontology import ontology

# A namespace that is declared without its `#`, or a name that follows it at once.
_DECLARED = re.compile(
    b"(?:%b)[^#]" % b"|".join(re.escape(space.iri[:-1].encode()) for space in (NITF, NEWSML))
)


def respelled(blocks: Iterable[SubjectBlock], document: Document) -> Iterator[SubjectBlock]:
    """The blocks with the profile's names. Those of a file in any other spelling pass unchanged."""
    if not _DECLARED.search(document.file.head(2**16).replace(b"\0", b"")):
        yield from blocks
        return
    suppliers: dict[str, int] = {}
    is_changed = False
    for block in blocks:
        triples = [_in_profile_terms(triple_of(line)) for line in split_lines(block.text)]
        for _, predicate, value in triples:
            if predicate == OMNI.supplier and value in OMNI and not is_literal(value):
                suppliers.setdefault(value, block.start)
        text = _text(triples)
        is_changed = is_changed or text != block.text
        yield block._replace(text=text, predicates=frozenset(p for _, p, _ in triples))
    for supplier, line in suppliers.items():
        facts = {
            RDF.type: OMNI.LocalArchivesSupplier,
            RDFS.label: literal(local_name(plain(supplier))),
        }
        text = _text((supplier, predicate, value) for predicate, value in facts.items())
        yield SubjectBlock(supplier, text, line, [line] * len(facts), frozenset(facts))
    if is_changed:
        message = "Its NITF and NewsML names and IPTC codes were read as those of the profile."
        document.note(message, severity=Severity.INFO)


def _text(triples: Iterable[Triple]) -> str:
    return "".join(f"{line_of(triple)}\n" for triple in triples)


def _in_profile_terms(triple: Triple) -> Triple:
    subject, predicate, value = triple
    is_subject = predicate in (DC.subject, DCTERMS.subject) and is_literal(value)
    if is_subject and (concept := iptc_concept(plain(value).strip())):
        return subject, predicate, node(concept)
    return subject, _properties().get(_key(predicate), predicate), value


@cache
def _properties() -> dict[str, str]:
    terms = (t for t in ontology().subjects() if t in NITF or t in NEWSML or t in OMNI)
    return {_key(term): term for term in terms}


def _key(term: str) -> str:
    return re.sub("[#_-]", "", term.lower())
