"""A description as visitors get it, so that no page, feed or format has to leave anything out."""

from dataclasses import replace

from triplecat.model.description import Description, Revision


def published(description: Description) -> Description:
    """The description with only the statements that visitors may see."""
    statements = description.published
    is_whole = statements is description.statements
    return description if is_whole else replace(description, statements=statements)


def published_revision(revision: Revision) -> Revision:
    description = published(revision.description)
    is_whole = description is revision.description
    return revision if is_whole else replace(revision, description=description)
