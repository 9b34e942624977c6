"""Writes an XTM 2.0 topic map: records and concepts are topics, and links are associations."""

from collections.abc import Iterator

from triplecat.exports.context import ExportContext, values_of
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, element, escaped
from triplecat.model.blank_nodes import digest
from triplecat.model.description import Description, Kind
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DCTERMS, RDF, SKOS, words_of
from triplecat.model.terms import is_iri, language_of, literal, node, plain
from triplecat.profiles.ontology import ontology

_OPENING = '<topicMap xmlns="http://www.topicmaps.org/xtm/" version="2.0">\n'
_CLOSING = "</topicMap>\n"

_OTHER_NAMES = (DCTERMS.alternative, SKOS.altLabel)
_LANGUAGE = "http://id.loc.gov/vocabulary/iso639-1/"


class TopicMap:
    """Writes topics one at a time, and remembers those that they point to."""

    def __init__(self, context: ExportContext) -> None:
        self._context = context
        # What has been pointed to, with its name if that is known already.
        self._wanted: dict[str, str | None] = {}

    def described(self, description: Description) -> str:
        """The topic of a description, and an association for each of its links."""
        subject = description.term
        kinds, parts, links = [], [], []
        for predicate, value in values_of(description):
            if predicate == RDF.type:
                if is_iri(value):
                    kinds.append(self._reference(value))
            elif is_iri(value):
                links.append(self._association(subject, predicate, value))
            else:
                parts.append(self._name_or_occurrence(predicate, value))
        typed = f"<instanceOf>{''.join(kinds)}</instanceOf>" if kinds else ""
        self._context.written.add(subject)
        return _topic(subject, typed + "".join(parts)) + "".join(links)

    def remaining(self) -> Iterator[str]:
        """The topics that were pointed to and not described."""
        for term, name in self._wanted.items():
            if term not in self._context.written:
                label = name or label_in(ontology(), term) or self._context.label(term)
                yield _topic(
                    term, f"<name>{element('value', plain(label))}</name>" if label else ""
                )

    def _reference(self, term: str, name: str | None = None) -> str:
        self._wanted.setdefault(term, name)
        return f'<topicRef href="#t{digest(term)}"/>'

    def _type(self, predicate: str) -> str:
        return f"<type>{self._reference(predicate, literal(words_of(plain(predicate))))}</type>"

    def _name_or_occurrence(self, predicate: str, value: str) -> str:
        scope = ""
        if tag := language_of(value):
            iri = _LANGUAGE + tag if len(tag) == 2 else f"urn:ietf:bcp47:{tag}"
            scope = f"<scope>{self._reference(node(iri), literal(tag))}</scope>"
        if predicate in LABEL_PROPERTIES or predicate in _OTHER_NAMES:
            kind = self._type(predicate) if predicate in _OTHER_NAMES else ""
            return f"\n  <name>{kind}{scope}{element('value', plain(value))}</name>"
        data = element("resourceData", plain(value))
        return f"\n  <occurrence>{self._type(predicate)}{scope}{data}</occurrence>"

    def _association(self, subject: str, predicate: str, value: str) -> str:
        players = ((RDF.subject, subject), (RDF.object, value))
        roles = (
            f"<role>{self._type(role)}{self._reference(term)}</role>" for role, term in players
        )
        return f"<association>{self._type(predicate)}{''.join(roles)}</association>\n"


def _topic(term: str, content: str) -> str:
    identity = f'<subjectIdentifier href="{escaped(plain(term))}"/>'
    return f'<topic id="t{digest(term)}">{identity}{content}</topic>\n'


def _document(job: ExportJob) -> Iterator[Piece]:
    topics = TopicMap(job.context)
    yield DECLARATION + _OPENING
    for revision in job.revisions:
        if revision.description.kind is not Kind.CONTEXT:
            yield topics.described(revision.description)
    yield from topics.remaining()
    yield _CLOSING


WRITER = ExportWriter(_document)
