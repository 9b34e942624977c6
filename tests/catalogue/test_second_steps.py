"""Further ways in which a second step might publish what is hidden, or lose work."""

import pytest

from tests.support.backend import open_backend
from tests.support.processes import answering
from tests.support.rdf import BASE, column, iri_of, messages, public_titles, sheet, sparql, turtle
from triplecat import RefusedError, TriplecatError
from triplecat.model.description import Access

NUMBERS = """:Shape a sh:NodeShape ; sh:targetSubjectsOf dc:title ;
  sh:property [ sh:path dc:coverage ; sh:pattern '^[0-9]+$' ] ."""
RENAME = """DELETE { :a ?p ?o } INSERT { :b ?p ?o }
  WHERE { :a ?p ?o FILTER (?p NOT IN (tc:profile, tc:collection, tc:modified)) }"""
COPY = RENAME.replace("DELETE { :a ?p ?o }", "")


@pytest.fixture
def update(catalogue, folder):
    def run(text, access=None):
        catalogue.close()
        with open_backend(folder) as backend:
            writer = backend.components.writer
            writer.update(sparql(text), "sample", access and Access(access), dry_run=False)

    return run


def test_a_renamed_record_keeps_what_sparql_cannot_see(catalogue, editor, update):
    catalogue.load(turtle(":a dc:title 'A' ; tc:body 'The text' ."), collection="Maps")
    editor.edit("a", add="@ :note 'zqnote' .", staff_only=(f"<{BASE}note>",))
    update(RENAME)
    kept = catalogue.export(collection="Maps", include_private=True)
    assert [text in kept for text in (f"{BASE}b", "The text", "zqnote")] == [True] * 3
    assert "zqnote" not in catalogue.export()


def test_a_copy_keeps_staff_only_marks(catalogue, editor, update):
    editor.edit("a", add="@ dc:title 'A' ; :note 'zqnote' .", staff_only=(f"<{BASE}note>",))
    update(COPY)
    assert public_titles(catalogue) == ["A", "A"]
    assert "zqnote" not in catalogue.export()


@pytest.mark.parametrize(
    "text",
    [
        COPY,
        "INSERT { :open dc:description ?t } WHERE { :a dc:title ?t }",
        "INSERT { :open dc:source ?d } WHERE { :open tc:donor ?d }",
    ],
)
def test_an_update_publishes_a_hidden_text_only_when_asked(catalogue, update, text):
    catalogue.load(turtle(":a dc:title 'zqtitle' ."), access="private")
    catalogue.load(turtle(":open dc:title 'Open' ; tc:donor 'zqdonor' ."))
    with pytest.raises(TriplecatError, match="access=public"):
        update(text)
    assert "zq" not in catalogue.export()
    update(text, "public")
    assert "zq" in catalogue.export()


def test_a_mended_reject_is_as_private_as_its_row_was(catalogue, tmp_path):
    catalogue.add_profile(turtle(NUMBERS), name="numbers")
    rows = f"tc:id,tc:access,dc:title,dc:coverage\n{BASE}a,private,Shut,x\n{BASE}b,public,Open,x\n"
    report = catalogue.load(sheet(tmp_path, "rows.csv", rows), skip_invalid=True)
    mended = report.rejected_turtle.replace('"x"', '"1"').encode()
    assert (report.rejected, catalogue.load(mended).added) == (2, 2)
    assert public_titles(catalogue) == ["Open"]
    catalogue.load(mended, access="public")
    catalogue.load(mended)
    assert public_titles(catalogue) == ["Open", "Shut"]


@pytest.mark.parametrize("link", ["tc:closedUntil '2999' ; dc:creator", "tc:donor"])
def test_the_context_of_a_rejected_secret_is_not_published(catalogue, link):
    catalogue.add_profile(turtle(NUMBERS), name="numbers")
    text = f":a dc:title 'A' ; dc:coverage 'x' ; {link} :p . :p rdfs:label 'zq' ; :home :h ."
    report = catalogue.load(turtle(text + ":h rdfs:label 'zqhome' ."), skip_invalid=True)
    assert report.rejected == 1
    assert "zq" not in catalogue.export()


@pytest.mark.parametrize("link", ["tc:closedUntil '2999' ; dc:creator", "tc:donor"])
def test_a_hidden_record_adds_nothing_to_a_public_agent(catalogue, link):
    catalogue.load(turtle(":open dc:title 'Open' ; dc:creator :p . :p rdfs:label 'P' ."))
    secret = turtle(f":a dc:title 'A' ; {link} :p . :p rdfs:label 'P' ; :address 'zqstreet' .")
    with pytest.raises(RefusedError) as refusal:
        catalogue.load(secret)
    assert "only in what is hidden" in messages(refusal.value.report)[0]
    report = catalogue.load(secret, skip_invalid=True)
    assert (report.added, report.rejected) == (1, 1)
    assert "zq" not in catalogue.export()
    catalogue.load(report.rejected_turtle.encode())
    assert "zqstreet" in catalogue.export()


def test_a_hidden_row_that_takes_a_public_rows_number_stays_hidden(catalogue, editor, tmp_path):
    def load(*titles):
        rows = "".join(f"{number},{title}\n" for number, title in enumerate(titles, 1))
        return catalogue.load(sheet(tmp_path, "rows.csv", "id,Title\n" + rows))

    load("Harbour chart", "Old pier", "Secret diary", "Wedding")
    editor.edit(iri_of(catalogue, "Secret diary"), access="private")
    # With a typo, it is not just what its own record was.
    report = load("Harbour chart", "Secret dairy", "Wedding")
    assert not any("Secret" in title for title in public_titles(catalogue))
    assert "Harbour chart" in public_titles(catalogue)
    assert any("come again" in message for message in messages(report))


def test_a_default_in_a_staff_only_field_is_not_published(catalogue):
    shapes = """:Shape a sh:NodeShape ; sh:targetSubjectsOf dc:title ;
      sh:property [ sh:path tc:shelfLocation ; sh:defaultValue 'zqvault' ] ."""
    catalogue.add_profile(turtle(shapes), name="shelved")
    catalogue.load(turtle(":a dc:title 'A' ."), fill=True)
    query = "SELECT ?v { :a tc:shelfLocation ?v }"
    assert column(catalogue, query, include_private=True) == ["zqvault"]
    assert "zq" not in catalogue.export()


@pytest.fixture
def harvest(catalogue):
    """Harvests a version of one record, always from the same source."""
    page = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
      <responseDate>2000-01-01T00:00:00Z</responseDate><ListRecords><record><header>
      <identifier>oai:x:1</identifier><datestamp>2000-01-01</datestamp></header><metadata>
      <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:tc="https://w3id.org/triplecat/ns#">
      <edm:ProvidedCHO xmlns:edm="http://www.europeana.eu/schemas/edm/" r:about="{}">
      <dc:subject>x</dc:subject><edm:type>SOUND</edm:type><edm:provider>P</edm:provider>
      <edm:dataProvider>D</edm:dataProvider><edm:isShownBy r:resource="http://x.example/1"/>
      <edm:rights r:resource="http://creativecommons.org/licenses/by/4.0/"/>
      <dc:title>{}</dc:title>{}</edm:ProvidedCHO>
      </r:RDF></metadata></record></ListRecords></OAI-PMH>"""
    pages = []

    def run(name, title, *, is_closed):
        embargo = "<tc:closedUntil>2999</tc:closedUntil>" if is_closed else ""
        pages.append(page.format(BASE + name, title, embargo))
        return catalogue.harvest(url)

    with answering(lambda _: pages[-1]) as (url, _):
        yield run


@pytest.mark.parametrize("name", ["a", "b"])
def test_a_source_lifts_no_embargo_even_under_a_new_iri(catalogue, harvest, name):
    harvest("a", "Diary", is_closed=True)
    report = harvest(name, "Another name", is_closed=False)
    assert (report.added + report.replaced, public_titles(catalogue)) == (1, [])
    assert iri_of(catalogue, "Another name") == BASE + name


def test_a_source_can_close_a_record_that_was_edited_here(catalogue, harvest, editor):
    harvest("a", "Diary", is_closed=False)
    editor.edit(iri_of(catalogue, "Diary"), add="@ dc:description 'Ours' .")
    report = harvest("a", "Diary", is_closed=True)
    assert "Its source has closed it, so it is made private." in messages(report)
    assert public_titles(catalogue) == []
    assert "Ours" in catalogue.export(include_private=True)
