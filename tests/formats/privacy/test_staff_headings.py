import pytest

from tests.support.rdf import imported, messages, records, sheet

HEADINGS = {
    "tc:shelfLocation": ["Shelf", "Current location", "Location (box)", "Standort"],
    "tc:donor": ["Contributor/  Donor", "Donor e-mail", "dc.contributor.donor", "Acquired from"],
    "tc:valuation": ["Purchase price", "insuranceValue", "Versicherungswert"],
    "tc:internalNote": ["Notes (internal)", "Staff comments", "Private note", "Note interne"],
    "dc:description": ["Notes"],
    "dcterms:provenance": ["Provenance"],
}


def test_columns_for_staff_are_stored_and_not_published(catalogue):
    names = ",".join(name for each in HEADINGS.values() for name in each)
    report = catalogue.load(f"id,title,{names}\n1,A,{names}\n".encode())
    (record,) = records(catalogue)
    public, (note,) = catalogue.export(), messages(report)
    for field, headings in HEADINGS.items():
        assert record[field] == sorted(headings)
        for heading in headings:
            assert (f'"{heading}"' in public) != field.startswith("tc:")
            assert (f"{heading} as {field}" in note) == field.startswith("tc:")
    assert "public_fields" in note


@pytest.mark.parametrize(
    ("other", "locations", "shelves"),
    [
        ("Type", ["KHW66H", "Basement", "Annexe"], 3),
        ("Type", ["Leeds", "12 High Street", "York", "Hull", "Ely", "Box 12"], 1),
        ("Place of origin", ["Annexe"], 1),
    ],
)
def test_a_location_is_a_shelf_or_a_place(catalogue, other, locations, shelves):
    rows = "".join(f"T{n},{location},x\n" for n, location in enumerate(locations))
    found = imported(catalogue, f"Title,Location,{other}\n{rows}")
    assert sum("tc:shelfLocation" in record for record in found) == shelves
    assert sum(location in catalogue.export() for location in locations) == len(locations) - shelves


def test_a_mapping_keeps_any_field_for_staff(catalogue, tmp_path):
    text = """source = { format = "table" }
      field = [{ to = "title", from = "name" }, { to = "source", from = "via", staff_only = true }]"""
    report = catalogue.load(b"name,via\nA,zq\n", mapping=sheet(tmp_path, "m.toml", text))
    assert (records(catalogue)[0]["dc:source"], "zq" in catalogue.export()) == (["zq"], False)
    assert "via as dc:source" in " ".join(messages(report))


def test_the_shipped_mappings_keep_donors_and_shelves_for_staff(catalogue):
    adlib = """<adlibXML><recordList><record><title>Pot</title><object_number>1</object_number>
      <current_location>zq1</current_location><acquisition.source>zq2</acquisition.source>
      <acquisition.price.value>zq3</acquisition.price.value></record></recordList></adlibXML>"""
    lido = """<lido><lidoRecID>2</lidoRecID><titleSet><appellationValue>Urn</appellationValue>
      </titleSet><event><eventType><term>Acquisition</term></eventType><eventActor>
      <displayActorInRole>zq4</displayActorInRole></eventActor></event></lido>"""
    pot, urn = imported(catalogue, adlib, lido)
    kept = [pot["tc:shelfLocation"], pot["tc:donor"], pot["tc:valuation"], urn["tc:donor"]]
    assert (kept, "zq" in catalogue.export()) == ([["zq1"], ["zq2"], ["zq3"], ["zq4"]], False)
