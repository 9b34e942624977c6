"""The types of reference, under the names that RIS, BibTeX and Zotero have for them."""

from typing import NamedTuple


class Genre(NamedTuple):
    """A type of reference, such as a journal article."""

    label: str
    # It is published inside something else, whose title and ISBN are not its own.
    is_part: bool


# The label, and the names in lower case. No name means two things in the three formats.
_PARTS = {
    "Journal article": "jour ejour abst inpr article journalarticle",
    "Magazine article": "mgzn magazinearticle",
    "Newspaper article": "news newspaperarticle",
    "Book chapter": "chap echap inbook incollection bookinbook suppbook suppcollection booksection",
    "Conference paper": "conf cpaper inproceedings conference conferencepaper",
    "Reference entry": "dict encyc inreference dictionaryentry encyclopediaarticle",
    "Web page": "elec web online electronic www webpage",
    "Blog post": "blog blogpost forumpost",
    "Review": "review",
}
_WHOLES = {
    "Book": "book ebook edbook mvbook collection mvcollection reference mvreference",
    "Proceedings": "proceedings mvproceedings",
    "Periodical": "jfull ser periodical",
    "Pamphlet": "pamp booklet",
    "Manual": "manual",
    "Thesis": "thes thesis",
    "Doctoral thesis": "phdthesis",
    "Master's thesis": "mastersthesis",
    "Report": "rprt govdoc report techreport",
    "Preprint": "preprint",
    "Manuscript": "manscpt unpb unpublished manuscript",
    "Letter": "pcomm icomm letter email instantmessage",
    "Interview": "interview",
    "Presentation": "slide presentation",
    "Patent": "pat patent",
    "Standard": "stand standard",
    "Legislation": "bill stat unbill legal legislation statute",
    "Legal case": "case jurisdiction",
    "Hearing": "hear hearing",
    "Map": "map",
    "Artwork": "art artwork",
    "Musical score": "music",
    "Image": "figure chart image",
    "Dataset": "data dbase aggr dataset",
    "Software": "comp software computerprogram",
    "Sound": "sound audio audiorecording podcast radiobroadcast",
    "MovingImage": "mpct video movie film videorecording tvbroadcast",
}
_GENRES = {
    name: Genre(label, table is _PARTS)
    for table in (_PARTS, _WHOLES)
    for label, names in table.items()
    for name in names.split()
}


def genre_named(name: str) -> Genre | None:
    """None for a type that says nothing, such as `GEN` or `misc`, or that is not known."""
    return _GENRES.get(name.strip().lower())
