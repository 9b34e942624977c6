"""The fields in which a record's words are searched, each declared once."""

from dataclasses import dataclass

from triplecat.model.namespaces import DC

# The field of the text that no other field takes.
OTHER = "other"


@dataclass(frozen=True)
class TextField:
    """A part of a record's text that can be searched alone, as in `title:harbour`."""

    name: str
    # How much a match in it counts in the ranking.
    weight: float
    # Where a record has its text. A Dublin Core element stands for its refinements too.
    properties: tuple[str, ...] = ()
    is_stemmed: bool = False
    # Other names that a visitor may type for it.
    aliases: tuple[str, ...] = ()


TEXT_FIELDS = {
    field.name: field
    for field in (
        TextField("title", 4.0, (DC.title,), is_stemmed=True),
        TextField("subject", 2.0, (DC.subject,), is_stemmed=True),
        TextField("creator", 2.0, (DC.creator, DC.contributor), aliases=("author", "contributor")),
        TextField("identifier", 2.0, (DC.identifier,), aliases=("id",)),
        TextField("description", 1.0, (DC.description,), is_stemmed=True),
        TextField("publisher", 1.0, (DC.publisher,)),
        TextField("place", 1.0, (DC.coverage,), aliases=("coverage",)),
        TextField(OTHER, 0.7, is_stemmed=True),
    )
}
