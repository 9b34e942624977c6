import json
import re
from xml.etree import ElementTree

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.web.translation import CATALOGUES, INTERFACE_LANGUAGES

HTML = {"Accept": "text/html"}


def test_every_text_of_the_interface_is_translated():
    methods = [("**.py", "python"), ("**.html", "jinja2")]
    used = {
        entry[2] if isinstance(entry[2], str) else entry[2][0]
        for entry in extract_from_dir(CATALOGUES.parent, methods)
    }
    assert len(used) > 80
    for language in INTERFACE_LANGUAGES.keys() - {"en"}:
        with (CATALOGUES / f"{language}.po").open("rb") as file:
            catalogue = read_po(file)
        assert [text for text in used if text and not catalogue.get(text)] == []
        assert list(catalogue.check()) == []


def test_the_sitemap_lists_the_pages_of_what_is_public(site):
    addresses = [
        loc.text
        for loc in ElementTree.fromstring(site.anonymous.get("/sitemap.xml").content).findall(
            ".//{*}loc"
        )
    ]
    assert BASE + "doc/map" in addresses
    assert {
        site.anonymous.get(address.replace(BASE, "/")).status_code for address in addresses
    } == {200}
    assert f"Sitemap: {BASE}sitemap.xml" in site.anonymous.get("/robots.txt").text


def test_a_large_sitemap_is_an_index(server):
    server.load(turtle("".join(f":r{n} :p 1 .\n" for n in range(10_001))))
    lists = re.findall(r"<loc>(.*?)</loc>", server.anonymous.get("/sitemap.xml").text)
    assert [server.anonymous.get(url.replace(BASE, "/")).text.count("<loc>") for url in lists] == [
        10_000,
        1,
    ]


def test_a_record_page_links_around_and_speaks_schema_org(server):
    server.load(
        turtle(""":a dc:title "A"@en, "Alpha"@de ; dc:subject "ships" ; dc:date "1911-02" ; dc:creator "100% C" .
        :b dc:title "Cites it" ; dc:source :a . :c dc:title "Is like it" ; dc:subject "ships" .""")
    )
    server.load(
        turtle(":d dc:title 'HIDDEN' ; dc:source :a ; dc:subject 'ships' ."), access="private"
    )
    page = server.anonymous.get("/doc/a", headers=HTML).text
    assert re.search(
        "In other languages.*Alpha.*Linked from.*Cites it.*Related records.*Is like it", page, re.S
    )
    assert f"{BASE}d" not in page
    schema = json.loads(re.findall(r'ld\+json">(.*?)</script>', page, re.S)[1])
    assert (schema["creator"], schema["dateCreated"]) == (["100% C"], "1911")


def test_a_citation_with_no_creator_starts_with_the_title(server):
    server.load(turtle(':a dc:title "A chart." ; dc:date "1911" ; dc:publisher "Navy" .'))
    assert f"A chart (1911). Navy. {BASE}a" in server.anonymous.get("/doc/a", headers=HTML).text


def test_only_named_hosts_supply_images_and_tiles(folder):
    thumbnail = "<http://www.europeana.eu/schemas/edm/object>"
    Catalogue.init(folder, base=BASE).load(
        turtle(f""":a dc:title "A" ; {thumbnail} <https://images.example/a.jpg> .
        :b dc:title "B" ; {thumbnail} <https://images.example.net/b.jpg> .""")
    )
    with (folder / "triplecat.toml").open("a") as settings:
        settings.write(
            'image_hosts = ["https://images.example"]\nmap_tiles = "https://{s}.tiles.example/{z}/{x}/{y}.png"\n'
        )
    with serving(folder) as server:
        gallery = server.anonymous.get("/search?view=gallery", headers=HTML)
        assert re.findall(r'<img src="([^"]*)"', gallery.text) == ["https://images.example/a.jpg"]
        assert (
            "https://*.tiles.example https://images.example;"
            in gallery.headers["Content-Security-Policy"]
        )


def test_a_record_links_to_a_collection_that_has_only_a_name(server):
    server.load(turtle(':a dc:title "A" .'), collection="Old maps")
    page = server.anonymous.get("/doc/a", headers=HTML).text
    link = re.search(r'class="trail"><li><a href="([^"]*)"><span[^>]*>Old maps<', page)[1]
    assert "1 record" in server.anonymous.get(link, headers=HTML).text


def test_the_map_pages_through_the_records_that_have_coordinates(server):
    server.load(turtle(':a dc:title "A" ; dc:coverage "north=1; east=2" . :b dc:title "B" .'))
    assert "1 record<" in server.anonymous.get("/search?view=map", headers=HTML).text


def test_a_snippet_is_never_a_bare_address(server):
    server.load(turtle(':a dc:title "Bridge" ; dc:source "http://example.org/bridge" .'))
    assert server.anonymous.get("/api/search?q=bridge").json()["results"][0]["snippet"] == ""
