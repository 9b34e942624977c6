"""Completes concepts by their beginning, and respells a search that found nothing."""

import json
import re
from collections.abc import Sequence
from difflib import get_close_matches

from tantivy import Order, Query

from triplecat.catalogue.view import CatalogueView
from triplecat.discovery.analysis import MARK, words
from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import all_of, as_written
from triplecat.discovery.schemas import RECORDS, TERMS
from triplecat.discovery.syntax import MAX_LENGTH, Clause
from triplecat.discovery.text_fields import OTHER, TEXT_FIELDS
from triplecat.model.terms import in_language, language_of, node, plain

COMPLETIONS = 10
_CANDIDATES = 2000
_MAX_RESPELLED = 5
# A word without digits that is not a field's name.
_WORD = re.compile(rf"[^\W\d_](?:[^\W\d_]|{MARK})*+(?![\w:])")


def completions(
    snapshot: Snapshot,
    view: CatalogueView,
    text: str,
    scheme: str | None,
    languages: Sequence[str],
) -> list[dict[str, str | None]]:
    """Finds concepts with a label in which a word begins with `text`, the shortest first."""
    typed = tuple(words(text[:MAX_LENGTH]))
    terms = snapshot.terms
    query = typed and as_written(TERMS, terms, "label", Clause(typed, is_prefix=True))
    if not query:
        return []
    required = [query, Query.term_query(TERMS, "is_concept", True)]
    if scheme:
        required.append(Query.term_query(TERMS, "scheme", scheme, "basic"))
    # A stored starter concept is in the index twice.
    hits = terms.search(all_of(required), 2 * COMPLETIONS, False, "length", order=Order.Asc).hits
    documents = {doc["iri"][0]: doc for doc in (terms.doc(address) for _, address in hits)}
    beginning = " " + " ".join(typed)
    found = []
    for iri, document in list(documents.items())[:COMPLETIONS]:
        labels = json.loads(bytes(document["labels"][0]))
        fitting = (label for label in labels if beginning in " " + " ".join(words(plain(label))))
        matched = in_language(fitting, languages) or labels[0]
        label = view.label(node(iri), languages) or matched
        found.append(
            {
                "iri": iri,
                "label": plain(label),
                "language": language_of(label),
                "matched": plain(matched),
            }
        )
    return found


def respelled(snapshot: Snapshot, text: str) -> str:
    """Changes each word of `text` that is nowhere in the index to the nearest that is."""
    fields = [(snapshot.terms, "label"), *((snapshot.records, field) for field in TEXT_FIELDS)]
    # The text that is kept but not published lies in `other`, and must not be given away.
    fields.remove((snapshot.records, OTHER))
    words_left = _MAX_RESPELLED

    def is_in_use(word: str) -> bool:
        """The index lists the words of what was withdrawn too, until its files are merged."""
        for searcher, field in fields:
            schema = TERMS if searcher is snapshot.terms else RECORDS
            if searcher.search(Query.term_query(schema, field, word, "basic"), 1, False).hits:
                return True
        return False

    def nearest(found: re.Match[str]) -> str:
        nonlocal words_left
        word = "".join(words(found[0]))
        if len(word) < 3 or not words_left or any(s.doc_freq(f, word) for s, f in fields):
            return found[0]
        words_left -= 1
        known = {
            t for s, f in fields for t, _ in s.terms_with_prefix(f, word[0], None, _CANDIDATES)
        }
        alike = [term for term in known if abs(len(term) - len(word)) <= 2]
        closest = get_close_matches(word, alike, _MAX_RESPELLED, 0.72)
        return next(filter(is_in_use, closest), found[0])

    return _WORD.sub(nearest, text[:MAX_LENGTH])
