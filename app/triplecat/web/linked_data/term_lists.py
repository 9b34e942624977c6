"""The classes and properties in use, as the query page and the dataset's page list them."""

from dataclasses import dataclass
from urllib.parse import urlencode

from flask_babel import gettext
from pyoxigraph import NamedNode

from triplecat.model.namespaces import abbreviate, words_of
from triplecat.model.statements import Statements
from triplecat.model.terms import node
from triplecat.sparql.census import TermUsage
from triplecat.web.negotiation import local_path
from triplecat.web.portal.presenter import Presenter

_INSTANCES = "SELECT ?resource WHERE {{\n  ?resource a {term}\n}}\nLIMIT 100"
_VALUES = (
    "SELECT ?value (COUNT(*) AS ?uses) WHERE {{\n  ?resource {term} ?value\n}}\n"
    "GROUP BY ?value\nORDER BY DESC(?uses)\nLIMIT 100"
)


@dataclass(frozen=True)
class ListedTerm:
    """A class or property, with its count and the address of a query that explores it."""

    # As a query writes it: `dc:title`, or the IRI in angle brackets.
    name: str
    label: str
    count: int
    href: str


def term_lists(usage: TermUsage | None) -> dict[str, list[ListedTerm]] | None:
    """The classes and the properties under their headings, or None if they are not counted."""
    if usage is None:
        return None
    presenter = Presenter(Statements())

    def listed(iri: str, count: int, query: str) -> ListedTerm:
        short = abbreviate(iri)
        is_prefixed = short != iri and short.partition(":")[2].isalnum() and short.isascii()
        name = short if is_prefixed else str(NamedNode(iri))
        label = presenter.link(node(iri)).text
        label = words_of(iri) if label == short else label[:1].upper() + label[1:]
        href = f"{local_path('/sparql')}?{urlencode({'query': query.format(term=name)})}#results"
        return ListedTerm(name, label and gettext(label), count, href)

    return {
        gettext("Classes"): [listed(*entry, _INSTANCES) for entry in usage.classes.items()],
        gettext("Properties"): [listed(*entry, _VALUES) for entry in usage.properties.items()],
    }
