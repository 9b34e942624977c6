"""RIS, BibTeX and Zotero RDF give one record for each reference. All references here are samples."""

from pathlib import Path

import pytest

from tests.support.rdf import imported, messages, records, sheet, titles
from triplecat import RefusedError
from triplecat.formats.references.latex import text_of

SAMPLES = Path(__file__).parent / "samples"
ZOTERO_ROOT = (SAMPLES / "zotero.rdf").read_text().splitlines()[0]


def zotero(body):
    root = ZOTERO_ROOT[:-1] + ' xmlns:prism="http://prismstandard.org/namespaces/1.2/basic/">'
    return f"{root}\n{body}\n</rdf:RDF>"


def people(*names):
    members = (
        f"<rdf:li><foaf:Person><foaf:surname>{last}</foaf:surname><foaf:givenName>{first}</foaf:givenName></foaf:Person></rdf:li>"
        for last, first in names
    )
    return f"<rdf:Seq>{''.join(members)}</rdf:Seq>"


ARTICLE = {
    "ris": """Provider: A sample database

TY  - JOUR
AU  - Moss, Ira
AU  - Förn, Jo
TI  - Tide pools &amp; <i>Fucus</i>
JO  - Shore N.
JF  - Shore Notes
PY  - 2019///
DA  - MAR
VL  - 12
IS  - 3
SP  - 45
EP  - 67
SN  - 1234-5679
DO  - 10.1234/a_b
UR  - https://example.org/~moss
AB  - Up 5% in a year.
KW  - algae
rock pools
N1  - Ask for a copy
L1  - /home/moss/scan.pdf
ER  -""",
    "bib": r"""@string{shore = "Shore"}
% @article{old, title = {Out of use}}
@ARTICLE{,
  Author = {Ira Moss and F{\"o}rn, Jo and others},
  title = "{T}ide pools \& \emph{Fucus}",
  journal = shore # { Notes}, year = 2019, month = mar,
  % volume = {11},
  volume = {12}, number = {3}, pages = {45--67}, issn = {1234-5679},
  doi = {10.1234/a\_b}, url = {https://example.org/~moss},
  abstract = {Up 5% in
     a year.},
  keywords = {algae, rock pools}, annote = {Ask for a copy}, file = {/home/moss/scan.pdf},
}""",
    "rdf": zotero(f"""<bib:Article rdf:about="https://example.org/~moss"><z:itemType>journalArticle</z:itemType>
<dcterms:isPartOf rdf:resource="urn:issn:1234-5679"/><bib:authors>{people(("Moss", "Ira"), ("Förn", "Jo"))}</bib:authors>
<dcterms:isReferencedBy rdf:resource="#item_3"/><link:link rdf:resource="#item_2"/>
<dc:subject>algae</dc:subject><dc:subject><z:AutomaticTag><rdf:value>rock pools</rdf:value></z:AutomaticTag></dc:subject>
<dc:title>Tide pools &amp; &lt;i>Fucus&lt;/i></dc:title><dcterms:abstract>Up 5% in a year.</dcterms:abstract>
<dc:date>03/2019</dc:date><bib:pages>45-67</bib:pages>
<dc:identifier><dcterms:URI><rdf:value>https://example.org/~moss</rdf:value></dcterms:URI></dc:identifier></bib:Article>
<bib:Journal rdf:about="urn:issn:1234-5679"><dc:title>Shore Notes</dc:title><prism:volume>12</prism:volume><prism:number>3</prism:number>
<dc:identifier>DOI 10.1234/a_b</dc:identifier><dc:identifier>ISSN 1234-5679</dc:identifier></bib:Journal>
<bib:Memo rdf:about="#item_3"><rdf:value>&lt;p>Ask for a copy&lt;/p></rdf:value></bib:Memo>
<z:Attachment rdf:about="#item_2"><z:itemType>attachment</z:itemType><rdf:resource rdf:resource="/home/moss/scan.pdf"/><dc:title>PDF</dc:title></z:Attachment>"""),
}
KEYED = {
    "ris": "TY  - BOOK\nID  - moss2019\nAU  - Moss, Ira\nPY  - 2019\nTI  - TITLE\nER  - \n",
    "bib": "@book{moss2019, author = {Moss, Ira}, year = 2019, title = {TITLE}}",
    "rdf": zotero(
        '<bib:Book rdf:about="#item_12"><z:itemType>book</z:itemType><dc:title>TITLE</dc:title></bib:Book>'
    ),
}


@pytest.mark.parametrize(
    ("name", "creators", "citation"),
    [
        ("refs.ris", ["Fenn, Jo", "Moss, Ira"], "Moss, Ira; Fenn, Jo (2019). Tide pools."),
        ("refs.bib", ["Moss, Ira"], "Moss, Ira (2019). Tide pools."),
        ("zotero.rdf", ["Moss, Ira"], "Moss, Ira (2019). Tide pools. Shore Notes."),
    ],
)
def test_a_reference_is_one_record_and_is_found_by_its_author(catalogue, name, creators, citation):
    (record,) = imported(catalogue, SAMPLES / name)
    assert (record["dc:title"], record["dc:date"]) == (["Tide pools"], ["2019"])
    assert (record["dc:creator"], record["dcterms:bibliographicCitation"]) == (creators, [citation])
    assert catalogue.search("creator:Moss").total == 1


@pytest.mark.parametrize("format", ARTICLE)
def test_every_format_gives_the_same_article(catalogue, format):
    assert imported(catalogue, ARTICLE[format]) == [
        {
            "dc:title": ["Tide pools & Fucus"],
            "dc:creator": ["Förn, Jo", "Moss, Ira"],
            "dc:date": ["2019-03"],
            "dc:type": ["Journal article"],
            "dc:subject": ["algae", "rock pools"],
            "dc:identifier": ["https://doi.org/10.1234/a_b", "https://example.org/~moss"],
            "dcterms:abstract": ["Up 5% in a year."],
            "dcterms:isPartOf": ["Shore Notes"],
            "dcterms:bibliographicCitation": [
                "Moss, Ira; Förn, Jo (2019). Tide pools & Fucus. Shore Notes 12(3), 45–67. ISSN 1234-5679."
            ],
            "tc:internalNote": ["Ask for a copy", "File: /home/moss/scan.pdf"],
        }
    ]
    public = catalogue.export()
    assert "Ask for" not in public and "scan.pdf" not in public
    assert catalogue.load(ARTICLE[format].encode("utf-16")).unchanged == 1


@pytest.mark.parametrize("format", KEYED)
def test_two_libraries_with_one_key_and_one_file_name_stay_apart(catalogue, tmp_path, format):
    for title in ("Tide pools", "Harbour walls", "Tide pools"):
        report = catalogue.load(sheet(tmp_path, "library", KEYED[format].replace("TITLE", title)))
    assert (report.unchanged, titles(catalogue)) == (1, ["Harbour walls", "Tide pools"])


def test_a_chapter_inherits_from_its_book_but_is_not_known_by_its_isbn(catalogue):
    chapter, book = imported(
        catalogue,
        """@incollection{a, title = {Nets}, author = {van der Berg, Jr, Jo}, crossref = {B}, pages = {1-9}}
        @book{b, title = {Shores}, subtitle = {A guide}, editor = {{Fish and Chips Trust}}, date = {2001-05},
          publisher = {Gull}, location = {Hull}, isbn = {978-0-306-40615-7}}""",
    )
    assert chapter["dcterms:bibliographicCitation"] == [
        "van der Berg, Jo, Jr (2001). Nets. Fish and Chips Trust (ed.). Shores: A guide, 1–9. Hull: Gull. ISBN 978-0-306-40615-7."
    ]
    assert "dc:identifier" not in chapter
    assert book["dc:identifier"] == ["urn:isbn:9780306406157"]
    assert (book["dc:title"], book["dc:contributor"]) == (
        ["Shores: A guide"],
        ["Fish and Chips Trust"],
    )


@pytest.mark.parametrize(
    "text",
    [
        "@book{a, title={A}}\n\n\n@book{b, title={B {b}, year=1}\n@book{a, title={C}}",
        "@book{a, title={A}}\n\n\n@book{b, title={B}\n year={1}}\n@book{c, title={C}}",
        "TY  - BOOK\nTI  - A\nER  -\nTY  - BOOK\nTI  - B\nTY  - BOOK\nTI  - C\nER  -",
        "TY  - BOOK\nTI  - A\nER  -\nTI  - B\nER  -\nTY  - BOOK\nTI  - C\nER  -",
    ],
)
def test_a_damaged_entry_costs_only_itself(catalogue, text):
    with pytest.raises(RefusedError):
        catalogue.load(text.encode())
    report = catalogue.load(text.encode(), skip_invalid=True)
    assert [problem.line for problem in report.violations] == [4]
    assert titles(catalogue) == ["A", "C"]


def test_ris_as_databases_write_it(catalogue):
    text = """1.
TY  -  JOUR
T1  -  Nets
A2  - Cited, A., Cited, B.
M3  - Fishing [2820]
KW  - *Ropes
JO  - Shore N.
CY  - moss@example.org
UR  - https://example.org/a https://dx.doi.org/10.1234/b     U2  - L64
ER  -"""
    assert imported(catalogue, text) == [
        {
            "dc:title": ["Nets"],
            "dc:type": ["Journal article"],
            "dc:subject": ["Ropes"],
            "dc:identifier": ["https://doi.org/10.1234/b", "https://example.org/a"],
            "dcterms:isPartOf": ["Shore N."],
            "dcterms:bibliographicCitation": ["Nets. Shore N."],
        }
    ]


def test_a_tag_may_have_a_long_dash_and_a_line_without_one_is_named(catalogue):
    report = catalogue.load("TY  - BOOK\nstray\nAU  – Moss, Ira\nTI  - A\nER  -".encode())
    assert [(p.line, "no tag" in p.message) for p in report.problems] == [(2, True)]
    assert records(catalogue)[0]["dc:creator"] == ["Moss, Ira"]


def test_the_keys_of_biblatex_become_words(catalogue):
    text = "@thesis{a, title={A}, booktitle={A}, type={mathesis}, language={langgerman and latin}}"
    (record,) = imported(catalogue, text)
    assert (record["dc:type"], record["dc:language"]) == (
        ["Master's thesis", "Thesis"],
        ["de", "la"],
    )
    assert "dcterms:isPartOf" not in record


def test_what_is_left_out_or_undefined_is_named(catalogue):
    report = catalogue.load(b"@article{a, title={A}, journal=jams, owner={me}, crossref={gone}}")
    said = " ".join(messages(report, "warning"))
    assert "'jams'" in said and "owner (1)" in said and "'gone'" in said


def test_a_readme_that_quotes_an_entry_is_no_bibliography(catalogue, tmp_path):
    (given := tmp_path / "given").mkdir()
    sheet(given, "README.md", "# Cite\n```\n@misc{a, title={Quoted}}\n```\n")
    sheet(given, "refs.bib", KEYED["bib"])
    catalogue.load(given)
    assert [record["dc:title"] for record in records(catalogue)] == [["TITLE"]]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"{\AA}ngstr\"om, \c{C}elik, Dvo\v{r}\'ak, Stra{\ss}e", "Ångström, Çelik, Dvořák, Straße"),
        (r"{\em In vivo} $\alpha$-waves", "In vivo α-waves"),
        (r"From $5 to $10, 20% & {more} #1", "From $5 to $10, 20% & more #1"),
        (r"The \TeX book, \mkbibquote{quoted} \unknown{kept}", "The TeXbook, “quoted” kept"),
        (
            r"See \url{http://a.org/~b--c} or \href{http://d}{here}",
            "See http://a.org/~b--c or http://d here",
        ),
        (r"D.~E. Moss, ~5 km, 1914--18", "D.\xa0E. Moss, ~5 km, 1914–18"),
    ],
)
def test_latex_becomes_text(latex, text):
    assert text_of(latex) == text
