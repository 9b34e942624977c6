"""Finds the creative works in schema.org's JSON-LD, for the mapping `schema-org` to read."""

import re
from collections.abc import Iterator
from copy import deepcopy

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.json import tree
from triplecat.formats.json.values import gave_nothing, key, members, scalar, scalars
from triplecat.formats.mapping import recognition
from triplecat.formats.mapping.mapper import Mapper
from triplecat.formats.rdf import jsonld
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import Element, line_of
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS, SKOS, local_name

_VOCABULARY = re.compile(r"https?://(?:www\.)?schema\.org(?:/|/docs/jsonldcontext\.json\w*)?")
# CreativeWork and its kinds.
_WORK = re.compile(
    r"""\w*(?:Article|Work|Posting|Object|Series|Season|Episode|Document|Application|Game|Clip)
    |ArchiveComponent|Atlas|Audiobook|Blog|Book|Chapter|Code|Collection|Comic\w+|Course|DataCatalog
    |Dataset|Drawing|Guide|HowTo|LearningResource|Legislation|Manuscript|Map|Message|Movie
    |Music(?:Album|Composition|Playlist|Recording|Release)|Newspaper|Painting|Periodical|Photograph
    |Play|Poster|Publication(?:Issue|Volume)|Quotation|Recipe|Report|Review|Sculpture|SheetMusic
    |ShortStory|SoftwareSourceCode|Thesis|VisualArtwork|\w*Page|WebSite""",
    re.X,
)
# These are records only where nothing else is, since they mostly frame or illustrate a work.
_FRAME = re.compile(r"\w*Page|WebSite|(?:Image|Media)Object")
_HOLDERS = ("@graph", "mainEntity", "itemListElement", "item", "dataFeedElement", "dataset")


def recognises(probe: FileProbe) -> bool:
    """Whether the file is in schema.org's terms, and would give no records as RDF."""
    if not (tree.recognises(probe.head) and "schema.org" in probe.head):
        return False
    root = tree.opening(probe.document)
    contexts = [context for top in root for context in members(top, "@context")]
    if any(_VOCABULARY.fullmatch(context.text or "") for context in contexts):
        return True
    declared = (each.text or "" for context in contexts for each in context)
    has_works = bool(_works([node for top in root for node in _nodes(top)]))
    return any(map(_VOCABULARY.fullmatch, declared)) and has_works and not _is_rdf(probe)


def _is_rdf(probe: FileProbe) -> bool:
    """Whether the file, read as the graph that it is, has records or vocabulary."""
    options, file = probe.options, probe.document
    telling = {DC.title, DCTERMS.title, SKOS.prefLabel, *options.own_names.values()}
    try:
        return any(
            not telling.isdisjoint(block.predicates)
            or any(target in block.text for target in options.targets)
            for block in jsonld.read(Document(file.file, file.encoding, file.base))
        )
    except InputError:
        return False


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads the file whole, since a work may name its author by an `@id` from anywhere in it."""
    nodes = [node for top in tree.top_level(document) for node in _nodes(top)]
    works = _works(nodes)
    if not works:
        kinds = ", ".join(dict.fromkeys(kind for node in nodes for kind in _kinds(node)))[:200]
        reason = (
            f"It is schema.org with no named creative work in it, only: {kinds or 'no types'}. "
            'To load it as RDF, make its @context {"@vocab": "https://schema.org/"}'
        )
        gave_nothing(reason, document)
        return
    by_id = {_id(node): node for node in nodes if _id(node) and len(node) > 1}
    reader = Mapper(recognition.shipped_mapping("schema-org"), options.own_names).element_reader(
        None
    )
    used = set(works)
    for work in works:
        copy = deepcopy(work)
        for value in list(copy):
            if len(value) and key(value) in _HOLDERS and _works([value]):
                copy.remove(value)
            elif len(value) == 1 and (named := by_id.get(_id(value))) is not None:
                used.add(named)
                value.extend(deepcopy(each) for each in named if each.tag in ("name", "contentUrl"))
        yield from reader.read(copy, document)
    for node in nodes:
        if node not in used and _kinds(node):
            message = f"A {_kinds(node)[0][:40]} was left out, since it is no work or frames one"
            document.tally(message, line_of(node))


def _id(node: Element) -> str:
    return scalar(node, "@id", "id")


def _kinds(node: Element) -> list[str]:
    return [local_name(kind) for kind in scalars(node, "@type", "type")]


def _nodes(element: Element) -> Iterator[Element]:
    """An object, and those that it only holds or lists."""
    yield element
    for member in members(element, *_HOLDERS):
        yield from _nodes(member)


def _works(nodes: list[Element]) -> list[Element]:
    named = (node for node in nodes if any(each.tag in ("name", "headline") for each in node))
    works = [node for node in named if any(map(_WORK.fullmatch, _kinds(node)))]
    proper = [node for node in works if not all(map(_FRAME.fullmatch, _kinds(node)))]
    return proper or [node for node in works if _kinds(node) != ["WebSite"]] or works
