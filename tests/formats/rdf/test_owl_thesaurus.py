"""An ontology is a thesaurus on request, and otherwise the graph that it is."""

from tests.support.rdf import BASE, column, exported, graph, messages, turtle

ONTOLOGY = turtle("""PREFIX owl: <http://www.w3.org/2002/07/owl#>
:boats a owl:Ontology ; dc:title "Boats"@en .
:Vessel a owl:Class ; rdfs:subClassOf owl:Thing ; rdfs:label "Vessel"@en, "Craft"@en, "Σκάφος"@el ; rdfs:comment "It floats." .
:FishingBoat a owl:Class ; rdfs:subClassOf :Vessel, [ a owl:Restriction ; owl:onProperty :has ; owl:someValuesFrom :Net ] .
:Trawler a owl:Class ; owl:equivalentClass [ owl:intersectionOf ( :FishingBoat [ owl:complementOf :Net ] ) ] .
:Net a owl:Class ; rdfs:label "Rede"@pt . :Old a owl:Class ; owl:deprecated true . :has a owl:ObjectProperty .
:gull a :Trawler ; rdfs:label "The Gull" .
:photo a :Net ; dc:title "A sample photograph" .""")


def pairs(catalogue, predicate):
    query = f"SELECT (CONCAT(STR(?s), ' ', STR(?o)) AS ?p) {{ ?s skos:{predicate} ?o }}"
    return [pair.replace(BASE, "") for pair in column(catalogue, query)]


def test_classes_and_instances_become_concepts_on_request(catalogue):
    report = catalogue.load(ONTOLOGY, profile="skos")
    assert (report.concepts, report.read, report.problems) == (5, 1, [])
    assert pairs(catalogue, "broader") == [
        "FishingBoat Vessel",
        "Trawler FishingBoat",
        "gull Trawler",
    ]
    assert pairs(catalogue, "topConceptOf") == ["Net boats", "Vessel boats"]
    assert pairs(catalogue, "prefLabel") == [
        *("FishingBoat Fishing boat", "Net Net", "Net Rede", "Trawler Trawler", "Vessel Vessel"),
        *("Vessel Σκάφος", "boats Boats", "gull The Gull"),
    ]
    assert pairs(catalogue, "altLabel") == ["Vessel Craft"]
    assert pairs(catalogue, "definition") == ["Vessel It floats."]
    assert catalogue.load(ONTOLOGY, profile="skos").change is None


def test_a_plain_load_keeps_the_graph_and_says_how_to_get_concepts(catalogue):
    report = catalogue.load(ONTOLOGY)
    assert exported(catalogue) == graph(ONTOLOGY)
    assert any("--profile skos" in message for message in messages(report))
    assert catalogue.load(ONTOLOGY, profile="skos").concepts == 5
    assert "gull Trawler" in pairs(catalogue, "broader")


def test_a_thesaurus_that_declares_classes_stays_as_it_is(catalogue):
    data = turtle(":Term a rdfs:Class . :sea a skos:Concept, :Term ; skos:prefLabel 'Sea'@en .")
    catalogue.load(data, profile="skos")
    assert exported(catalogue) == graph(data)
