"""Every way of saving a graph gives the same graph."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from tests.support.processes import listening
from tests.support.rdf import BASE, graph
from triplecat import InputError
from triplecat.formats.inputs import gathered
from triplecat.formats.registry import read_files, read_graph

TITLE = "<http://purl.org/dc/elements/1.1/title>"
TEXTS = {
    "ttl": f'<a> {TITLE} """Déjà vu –\n“again”"""@fr ; <p> [ <n> 01 ] .\n',
    "trig": f'<g> {{ <a> {TITLE} "Déjà vu –\\n“again”"@fr }}\n<a> <p> [ <n> 01 ] .\n',
    "nt": f'<{BASE}a> {TITLE} "Déjà vu –\\n“again”"@fr .\n<{BASE}a> <{BASE}p> _:x .\n'
    f'_:x <{BASE}n> "01"^^<http://www.w3.org/2001/XMLSchema#integer> .\n',
    "nq": f'<{BASE}a> {TITLE} "Déjà vu –\\n“again”"@fr .\n<{BASE}a> <{BASE}p> _:x <{BASE}g> .\n'
    f'_:x <{BASE}n> "01"^^<http://www.w3.org/2001/XMLSchema#integer> _:g .\n',
    "rdf": f"""<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{BASE}"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <rdf:Description rdf:about="a">
    <dc:title xml:lang="fr">Déjà vu –\n“again”</dc:title>
    <p rdf:parseType="Resource"><n rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">01</n></p>
  </rdf:Description>
</rdf:RDF>
""",
    "jsonld": f"""{{"@context": {{"@vocab": "{BASE}", "dc": "http://purl.org/dc/elements/1.1/"}},
  "@id": "a", "dc:title": {{"@value": "Déjà vu –\\n“again”", "@language": "fr"}},
  "p": {{"n": {{"@value": "01", "@type": "http://www.w3.org/2001/XMLSchema#integer"}}}}}}
""",
}
CLEAN = graph(TEXTS["ttl"])


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAVINGS = {
    "clean": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "leading blank lines": lambda text: f"\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(**{"d/data.txt": text, "__MACOSX/._data": "\0\5\26\7"}),
    "gzip in zip": lambda text: zipped(data=gzip.compress(text.encode("utf-16"))),
}


def read(*sources):
    notes = []
    with gathered(sources) as inputs:
        return graph(read_graph(inputs, BASE, notes).text), [note.message for note in notes]


def refusal(source):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value


def rdf_xml(body, prolog=""):
    namespaces = f'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{BASE}"'
    return f"{prolog}<rdf:RDF {namespaces}>\n{body}\n</rdf:RDF>".encode()


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("syntax", TEXTS)
def test_any_saving_gives_the_clean_graph(syntax, saving):
    assert read(SAVINGS[saving](TEXTS[syntax]))[0] == CLEAN


@pytest.mark.parametrize("extension", [*TEXTS, "txt", "gz"])
@pytest.mark.parametrize("syntax", TEXTS)
def test_the_extension_does_not_matter(tmp_path, syntax, extension):
    path = tmp_path / f"data.{extension}"
    path.write_text(TEXTS[syntax], "utf-8")
    assert read(path)[0] == CLEAN


def test_only_a_guessed_encoding_is_reported():
    assert "guessed to be windows-1252" in read(TEXTS["ttl"].encode("cp1252"))[1][0]
    assert read(TEXTS["ttl"].encode("utf-16"))[1] == []


def test_a_declared_encoding_is_obeyed():
    text = rdf_xml(
        '<T rdf:about="a"><p>Łódź</p></T>', '<?xml version="1.0" encoding="ISO-8859-2"?>'
    )
    assert read(text.decode().encode("iso8859-2")) == (graph('<a> a <T> ; <p> "Łódź" .'), [])


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("cp1251", "Тихий Дон, роман о жизни донских казаков"),
        ("cp1253", "Η θάλασσα και οι φάροι της"),
    ],
)
def test_other_scripts_are_recognised(encoding, title):
    text = f'<a> {TITLE} "{title}" .'
    assert read(text.encode(encoding))[0] == graph(text)


def test_a_given_encoding_overrides_the_guess(catalogue):
    catalogue.load(f'<a> {TITLE} "Łódź" .'.encode("cp1250"), encoding="windows-1250")
    assert "Łódź" in catalogue.export()


def test_a_given_encoding_leaves_utf_8_alone(catalogue):
    catalogue.load(f'<a> {TITLE} "Müller" .'.encode(), encoding="windows-1250")
    assert "Müller" in catalogue.export()


@pytest.mark.parametrize("title", ["„Gruß“ aus Köln", "“Olé”—“Café”…", "«\xa0Été\xa0»"])
def test_windows_punctuation_is_not_taken_for_utf_8(title):
    text = f'<a> {TITLE} "{title}" .'
    assert read(text.encode("cp1252"))[0] == graph(text)


def test_an_xml_literal_declares_just_the_namespaces_that_it_uses():
    markup = '<h:b xmlns:h="http://h/" xmlns:u="http://unused/" t="&amp;"><h:i/>&lt;</h:b> y<c/>'
    content = rdf_xml(f'<T rdf:about="a"><p rdf:parseType="Literal">{markup}</p></T>')
    canonical = f'<h:b xmlns:h="http://h/" t="&amp;"><h:i></h:i>&lt;</h:b> y<c xmlns="{BASE}"></c>'
    datatype = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>"
    assert read(content)[0] == graph(f"<a> a <T> ; <p> '{canonical}'^^{datatype} .")


def test_mixed_encodings_are_refused_not_garbled():
    error = refusal('<a> <p> "é" .\n'.encode() + '<b> <p> "é" .\n'.encode("cp1252"))
    assert (error.line, "not valid UTF-8" in error.reason) == (2, True)


def test_a_carriage_return_in_a_unix_file_is_kept():
    assert read(b'# x\n<a> <p> """1\r\n2""" .\n<a> <p> 3 .')[0] == graph('<a> <p> "1\\r\\n2", 3 .')


def test_n_quads_may_open_with_many_triples():
    triples = "".join(f"<{BASE}a> <{BASE}p> <{BASE}{n}> .\n" for n in range(5000))
    found, _ = read(f'{triples}<{BASE}a> <{BASE}p> "x" <{BASE}g> .\n'.encode())
    assert len(found) == 5001


def test_blank_labels_are_private_to_their_file():
    assert read(b"<a> <p> _:x .", b"<b> <p> _:x .")[0] == graph("<a> <p> [] . <b> <p> [] .")


def test_a_folder_passes_over_what_is_not_data_and_says_so(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "records").write_text(TEXTS["ttl"], "utf-8")
    (tmp_path / "README.md").write_text("# Notes\nBased on the 1998 inventory.")
    (tmp_path / "photo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    (tmp_path / ".hidden.ttl").write_text("broken")
    found, notes = read(tmp_path)
    assert found == CLEAN
    assert [note.startswith("Passed over") for note in notes] == [True, True]


def test_a_broken_file_in_a_folder_is_an_error(tmp_path):
    (tmp_path / "a.ttl").write_text("broken")
    assert refusal(tmp_path).file == str(tmp_path / "a.ttl")


@pytest.mark.parametrize(
    ("content", "line", "column", "shown"),
    [
        (b'<a> <p> "x" .\n\n<b> dc:title "y" .', 3, 5, '<b> dc:title "y" .'),
        (b'{"@id": "a",\n "http://p": 1,}', 2, 16, '"http://p": 1,}'),
        (b'{"@id": "a",\n "http://p": {"@id": "a b"}}', 2, 23, "a b"),
        (rdf_xml("<T>\n  <p>x</q>\n</T>"), 3, 9, "<p>x</q>"),
        (rdf_xml("<T>\n  <p>x</p>stray<p>y</p>\n</T>"), 3, 11, "stray"),
        (rdf_xml('<T/>\n  <T rdf:about="a b"/>'), 3, 3, "a b"),
        (rdf_xml("<T><p>x</p></T>")[:-8], 3, 1, "</"),
    ],
)
def test_a_syntax_error_gives_its_place(content, line, column, shown):
    error = refusal(content)
    assert (error.line, error.column) == (line, column)
    assert shown in str(error)
    assert str(error).startswith(f"<data>, line {line}, column {column}: ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<!DOCTYPE html><html><body>Not found</body></html>", "a web page"),
        (b'<?xml version="1.0"?><collection/>', "not RDF/XML"),
        (b"%PDF-1.7\n", "binary"),
        (gzip.compress(TEXTS["ttl"].encode())[:-12], "cannot be unpacked"),
        (zipped(a="x")[:-5], "cannot be unpacked"),
        (zipped(**{"../a.ttl": "<a> <p> 1 ."}), "outside the archive"),
        (gzip.compress(b" " * 40_000_000), "times its size"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"")))), "nested"),
        (b'{"http://p":' * 5000 + b"1" + b"}" * 5000, "nested"),
        (rdf_xml("<T><p>" * 5000 + "</p></T>" * 5000), "nested"),
        (b"<a> <p> " + b"<<( <a> <p> " * 100_000 + b"1" + b")>>" * 100_000 + b".", "RDF 1.2"),
        (b"<a> <p> <b> {| <q> 1 |} .", "RDF 1.2"),
        (rdf_xml("<T/>", '<!DOCTYPE r [<!ENTITY a "x"><!ENTITY b "&a;&a;&a;">]>'), "entities"),
        ("no-such-file.ttl", "No such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content).reason


def test_nothing_is_ever_fetched(tmp_path):
    (secret := tmp_path / "secret").write_text("classified")
    use = '<T rdf:about="a"><p>&e;</p></T>'
    with listening() as (url, requests):
        for content in (
            f'{{"@context": "{url}context", "@id": "a"}}'.encode(),
            rdf_xml(use, f'<!DOCTYPE r [<!ENTITY e SYSTEM "{url}entity">]>'),
            rdf_xml(use, f'<!DOCTYPE r [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'),
            rdf_xml(use, f'<!DOCTYPE r SYSTEM "{url}dtd">'),
        ):
            assert "never fetched" in refusal(content).reason
    assert requests == []


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<T rdf:about="a" xml:lang="en"><p xml:lang="">x</p><q>y</q></T>', '<p> "x"; <q> "y"@en'),
        ('<T rdf:about="a" xml:lang="en" xmlns:e="http://e/" e:p="x"/>', '<http://e/p> "x"@en'),
        ('<T rdf:about="a"><p>x<![CDATA[<y>]]><!-- c -->&#13;z</p></T>', '<p> "x<y>\\rz"'),
        ('<T rdf:about=" a "><p rdf:resource=" &base;b"/></T>', "<p> <b>"),
        ('<T rdf:about="a"><p> x </p><q/><r> </r></T>', '<p> " x "; <q> ""; <r> " "'),
        ('<T rdf:about="a"><p rdf:resource="b">\n</p></T>', "<p> <b>"),
        (
            '<T rdf:about="a"><p rdf:parseType="Collection"> <rdf:Description rdf:about="b"/> </p></T>',
            "<p> (<b>)",
        ),
    ],
)
def test_rdf_xml_as_it_is_written_in_practice(body, expected):
    content = rdf_xml(body, f"<!DOCTYPE r [<!ENTITY base '{BASE}'>]>")
    assert read(content)[0] == graph(f"<a> a <T> ; {expected} .")


def test_json_ld_keys_without_a_meaning_are_reported():
    found, notes = read(b'{"@id": "a", "http://p": 1, "titel": "x"}')
    assert (len(found), "titel" in notes[0]) == (1, True)


def test_each_triple_knows_its_line():
    text = b'# c\n<a>\n  <p> 1 ;\n  <q> """x\ny""" ,\n  3 .\n<b> <p> 4 .\n'
    with gathered([text]) as inputs:
        passages = [p for file in read_files(inputs, BASE, []) for p in file.blocks()]
    assert [(passage.start, passage.lines) for passage in passages] == [(2, [3, 5, 6]), (7, [7])]


@pytest.mark.parametrize("saving", ["clean", "windows-1252", "gzip"])
@pytest.mark.parametrize("syntax", TEXTS)
def test_a_second_process_reads_the_same(tmp_path, monkeypatch, syntax, saving):
    (path := tmp_path / "data").write_bytes(SAVINGS[saving](TEXTS[syntax]))
    expected = read(path)
    monkeypatch.setattr("triplecat.formats.background.WORTHWHILE_SIZE", 1)
    assert read(path) == expected


def test_a_second_process_reports_its_errors(tmp_path, monkeypatch):
    (path := tmp_path / "data").write_text("<a> <p> 1 .\n<a> <p> ?x .")
    monkeypatch.setattr("triplecat.formats.background.WORTHWHILE_SIZE", 1)
    assert "line 2, column 9" in str(refusal(path))
