"""For each rule of each shipped profile: an edit of its template that breaks it, and the message.

An edit is a list of steps: `-p q` removes the properties, and other text is added to the record.
"""

V, W = "violation", "warning"


def missing(severity, *names):
    verb = "required" if severity == V else "expected"
    cases = [([f"-{path}"], severity, f"{name} is {verb}") for path, name in map(_split, names)]
    # An empty value meets no requirement.
    blanked = [
        ([steps[0], f"{steps[0][1:]} ' '"], *rest) for steps, *rest in cases if severity == V
    ]
    return cases + [case for case in blanked if not case[2].startswith("Title")]


def _split(entry):
    return entry.split(" ", 1)


def other(path, value, severity, said):
    return [f"-{path}", f"{path} {value}"], severity, said


def encodings(severity):
    return [
        (["dcterms:spatial 'north=91; east=0'"], severity, "not a DCMI Point"),
        (
            ["dcterms:spatial 'northlimit=10; southlimit=0; westlimit=0; eastlimit=181'"],
            severity,
            "not a DCMI Box",
        ),
        (["dcterms:spatial 'north=200; east=500; projection=WGS84'"], severity, "not a DCMI Point"),
        (["dcterms:spatial 'lat=1; long=2'^^dcterms:Point"], severity, "not a DCMI Point"),
        (["dcterms:spatial [ rdf:value 'north=200; east=5' ]"], severity, "not a DCMI Point"),
        (["dcterms:temporal 'start=1929-02-30'"], severity, "not a DCMI Period"),
        (["dcterms:temporal 'start=1939; end=1929'"], severity, "wrong way round"),
    ]


def instance(**changes):
    fields = {
        "dc:title": "'Titre'@fr",
        "dcterms:abstract": "'Résumé'@fr",
        "dc:language": "'fr'",
        "dc:format": "'text/html'",
        "dc:identifier": "<https://example.org/fr>",
        "dcterms:issued": "'2007'",
    }
    changed = {name: changes.get(name.partition(":")[2], value) for name, value in fields.items()}
    return f"tc:instance [ {' ; '.join(f'{p} {v}' for p, v in changed.items() if v)} ]"


TITLE = [*missing(V, "dc:title Title"), (["dc:title ' '@de"], V, "Title is empty")]
LANGUAGE = [other("dc:language", "'English'", W, "ISO 639 code")]
UNREADABLE_DATE = [(["dcterms:issued '1900-02-29'"], W, "cannot be read as a date")]
ESE = [
    (["-dc:title dc:description"], V, "A title or a description is required"),
    (
        ["-dc:subject dc:type dc:coverage dcterms:spatial"],
        V,
        "One of subject, type, coverage and place",
    ),
    other("edm:type", "'TEXT'", V, "Language is required when the media type is TEXT"),
    other("edm:type", "'PHOTO'", V, "must be TEXT, IMAGE, SOUND, VIDEO or 3D"),
    *missing(V, "edm:type Media type", "edm:dataProvider Data provider", "edm:provider Provider"),
    *missing(V, "edm:rights Rights statement"),
    (["edm:type 'SOUND'"], V, "Media type can be given only once"),
    (["edm:dataProvider 'B'"], V, "Data provider can be given only once"),
    (["edm:provider 'B'"], V, "Provider can be given only once"),
    (
        ["edm:rights <http://rightsstatements.org/vocab/InC/1.0/>"],
        V,
        "Rights statement can be given only once",
    ),
    other("edm:rights", "<http://www.europeana.eu/rights/rr-f/>", W, "retired this rights code"),
    (["-edm:isShownAt"], V, "A link to the object is required"),
    (["edm:isShownAt <https://example.org/2>"], V, "Shown at can be given only once"),
    (
        ["edm:isShownBy <https://example.org/1>, <https://example.org/2>"],
        V,
        "Shown by can be given only once",
    ),
    (["edm:isShownBy 'photo.jpg'"], V, "must be a web address"),
    (["edm:year '1970'"], W, "are derived"),
    *missing(
        W,
        "dcterms:alternative Alternative title",
        "dc:creator Creator",
        "dc:contributor Contributor",
    ),
    *missing(W, "dcterms:temporal Period", "dc:publisher Publisher", "dc:source Source"),
    *missing(W, "dcterms:isPartOf part of"),
    *LANGUAGE,
    *encodings(V),
]
FREE_TAG = ["a tc:FreeTag", "dc:creator 'A curator'"]

BREAKING = {
    "dc": [*TITLE, *LANGUAGE, *UNREADABLE_DATE, *encodings(W)],
    "collection": [
        *TITLE,
        *missing(V, "dc:creator Creator", "dc:subject Subject"),
        (["dc:contributor 'A name'"], W, "should have a role"),
        *encodings(V),
    ],
    "europeana": [
        other("edm:rights", "'all mine'", W, "should come from the rights"),
        *ESE,
        *UNREADABLE_DATE,
        *missing(W, "dc:date A date", "edm:object Thumbnail"),
    ],
    "ese-cho": [
        *ESE,
        *TITLE,
        *missing(V, "dc:description Description", "dc:subject Subject", "ne:version Version"),
        *missing(
            V,
            "edm:object Thumbnail",
            "dc:date A date",
            "dcterms:spatial Place",
            "edm:country Country",
        ),
        *missing(W, "dc:type Type", "ne:classification Classification", "dc:coverage Coverage"),
        other("dc:title", "'Untagged'", V, "Title needs a language tag"),
        other("dc:description", "'Untagged'", V, "Description needs a language tag"),
        (["dc:contributor 'A name'"], V, "needs a MARC relator role"),
        (["dc:contributor [ tc:role 'boss' ]"], V, "needs a MARC relator role"),
        (["ne:classification species:aves"], V, "Classification can be given only once"),
        other("ne:classification", ":unknown", V, "must be the IRI of a concept"),
        (["ne:version '2'"], V, "Version can be given only once"),
        (["edm:object <https://example.org/2>"], V, "Thumbnail can be given only once"),
        (["edm:country 'Estonia'"], V, "Country can be given only once"),
        other("dc:date", "'2021-04-31'", V, "no such day"),
        other("edm:rights", "<https://example.org/terms>", V, "from the rights vocabulary"),
        (
            ["dc:rights <http://creativecommons.org/licenses/by/4.0/>"],
            V,
            "repeats the rights statement",
        ),
        (
            ["dc:rights 'https://creativecommons.org/licenses/by/4.0'"],
            V,
            "repeats the rights statement",
        ),
    ],
    "aquaring": [
        *TITLE,
        *missing(
            V, "dcterms:abstract Abstract", "dcterms:audience Audience", "dc:publisher Publisher"
        ),
        *missing(V, "dc:type A DCMI type", "dc:language Language", "dc:subject Subject"),
        *missing(V, "dc:format Format", "dc:identifier Identifier", "dcterms:created A date"),
        other("dc:title", "'Titel'@de", V, "A title in the language of the resource"),
        other("dcterms:abstract", "'Kurz'@de", V, "An abstract in the language of the resource"),
        (["dcterms:audience 'adults'"], V, "Audience must be"),
        other("dc:type", "'Film'", V, "A DCMI type is required"),
        other("dc:language", "'eng'", V, "two-letter ISO 639 code"),
        (["dc:subject 'octopus'"], V, "of the seven schemes"),
        (["dc:subject <http://eurovoc.europa.eu/100155>"], V, "of the seven schemes"),
        other("dc:format", "'MP4'", V, "must be a media type"),
        other("dc:identifier", "'INV-1'", V, "the resource's location"),
        other(
            "dcterms:created", "'start=2007; end=2008'", V, "must be a W3CDTF date of the calendar"
        ),
        (["dcterms:valid 'until further notice'"], V, "or a period such as"),
        (["dc:subject <http://ontologies.example/species#1>"], W, "ontology that is not known"),
        (["dcterms:accessRights 'free'"], W, "one of the seven in the access rights"),
        (["dcterms:accessRights 'free-non-commercial', 'any-use-with-permission'"], V, "only once"),
        (["dcterms:spatial 'Crete'"], W, "Place should be a DCMI Point or Box"),
        (["dcterms:temporal 'Iron Age'"], W, "Period should be a DCMI Period"),
        (["-tc:instance"], V, "At least one instance is required"),
        other("dc:language", "'zxx'", V, "English is required"),
        ([instance(language="'en'", title="'T'", abstract="'A'")], V, "record's own language"),
        (
            [instance(language="<http://id.loc.gov/vocabulary/iso639-1/en>")],
            V,
            "record's own language",
        ),
        *(
            ([instance(**{name: ""})], V, f"An instance needs {wanted}")
            for name, wanted in [
                ("title", "a title"),
                ("abstract", "an abstract"),
                ("format", "a format"),
            ]
        ),
        ([instance(language="")], V, "An instance needs a language"),
        ([instance(identifier="")], V, "An instance needs an identifier"),
        ([instance(issued="")], V, "A date is required"),
        *encodings(V),
    ],
    "omnipaper": [
        *TITLE,
        *missing(V, "dcterms:issued Date issued", "dc:identifier An identifier or a unique ID"),
        *missing(
            W,
            "dc:creator Creator",
            "dc:language Language",
            "dc:publisher Publisher",
            "dc:subject Subject",
        ),
        other("dcterms:issued", "'2003-05-31T08:00'", V, "must be a W3CDTF date"),
        (["dcterms:valid 'a week'"], V, "Date valid must be"),
        other("omni:kindOfArticle", "'Gossip'", V, "News, Interview, Review or OpinionLetter"),
        (["tc:body :elsewhere"], V, "Body must be text"),
        (["dc:source 'an agency'"], W, "should be a URI"),
        (["dcterms:medium 'paper'"], W, "should be a media type"),
        (["dcterms:spatial 'Lisbon'"], W, "Place should be"),
        (["dc:subject 'sport'"], W, "should be the IRI of a concept"),
        *LANGUAGE,
        *encodings(V),
    ],
    "chm": [
        *TITLE,
        *missing(
            V, "dc:identifier Identifier", "dc:date Date", "dc:publisher Publisher", "dc:type Type"
        ),
        *missing(V, "dc:format Format"),
        *missing(W, "dc:description Description", "dc:creator Creator", "dc:language Language"),
        *missing(
            W, "dc:subject Subject", "dcterms:spatial Place", "dc:rights A statement of rights"
        ),
        other("dc:identifier", "'N-1'", V, "the item's URL"),
        other("dc:date", "'31/05/2002'", V, "must be a W3CDTF date"),
        (["tc:expires 'soon'"], V, "must be a W3CDTF date"),
        other("a", "tc:EventItem", V, "type of an event must be Event"),
        other("dc:type", "'Event'", V, "must be Text"),
        (["dc:subject 'birds'"], W, "Subject should come from a controlled list"),
        (["dcterms:spatial 'Flanders'"], W, "Place should come from a controlled list"),
        *LANGUAGE,
        *encodings(V),
    ],
    "pep": [
        *TITLE,
        *missing(V, "dc:identifier Identifier", "dc:type Type", "dc:rights A statement of rights"),
        *missing(
            W, "dc:creator Creator", "dc:subject Subject", "dc:date Date", "dc:language Language"
        ),
        *missing(W, "dc:publisher Publisher", "dc:format Format"),
        other("dc:date", "'1999-05-31T08:00+02:00'", W, "ISO 8601 in UTC"),
        (["tc:closedUntil 'his death'"], V, "Closed until must be one date"),
        *LANGUAGE,
    ],
    "skos": [
        (["skos:prefLabel 'Kelp'@en"], V, "two preferred labels in one language"),
        (
            ["skosxl:prefLabel [ skosxl:literalForm 'A'@de ], [ skosxl:literalForm 'B'@de ]"],
            V,
            "two preferred SKOS-XL labels",
        ),
        (["a skos:ConceptScheme"], V, "cannot also be a scheme or a collection"),
        (["a skos:Collection"], V, "cannot also be a scheme or a collection"),
        (["-skos:prefLabel"], W, "no preferred label"),
        (["skos:altLabel 'Kelp forests'@en"], W, "both preferred and alternative"),
        (["-a", *FREE_TAG], V, "must also have the type skos:Concept"),
        ([*FREE_TAG, "skos:prefLabel 'untagged'"], V, "preferred label with a language tag"),
        (FREE_TAG[:1], V, "needs its creator"),
        (["-skos:broader", *FREE_TAG], V, "attached under a concept or another tag"),
        (["-skos:inScheme", *FREE_TAG], V, "needs the scheme"),
        (["-skos:broader", "skos:broader species:aves", *FREE_TAG], V, "of its own scheme"),
    ],
}

# Other ways to meet the rules, which must raise nothing at all.
PASSING = {
    "dc": [
        ["-dc:title", "dcterms:title [ rdfs:label 'A labelled blank node' ]"],
        ["dc:language 'eng', 'ger', 'pt-BR', 'grc', <http://lexvo.org/id/iso639-3/ell>"],
        ["dc:date '2000-02-29', '1833 - 1835', '-0044-03-15', '2001-01-01T10:00:00', 'start=1929'"],
        [
            "dcterms:spatial 'north=43.9; east=-80.31', 'name=Fiji; northlimit=-12; southlimit=-21; westlimit=176; eastlimit=-178'"
        ],
        ["dcterms:spatial 'north=6237546; east=348877; units=m; projection=UTM zone 56S'"],
    ],
    "collection": [["-dc:creator", "dcterms:creator :museum", "dc:contributor [ tc:role 'col' ]"]],
    "europeana": [
        ["-dc:title dc:subject", "dc:description 'Only described'", "dcterms:spatial 'Crete'"],
        ["-edm:type", "edm:type 'TEXT'", "dcterms:language 'el'"],
        ["-edm:type edm:isShownAt", "edm:type '3D'", "edm:isShownBy 'https://example.org/1.glb'"],
        [
            "dcterms:temporal 'name=Bronze Age; start=-3200; end=-1100', 'start=Cambrian; scheme=Geological timescale;'"
        ],
        ["-dc:contributor", "marcrel:ill 'A studio'"],
    ],
    "ese-cho": [
        ["-dc:date", "dcterms:created 'Iron Age'"],
        ["-edm:rights", "edm:rights <https://creativecommons.org/licenses/by-nc-sa/3.0/gr/>"],
        ["-edm:rights", "edm:rights 'InC'", "dc:rights 'The museum'"],
    ],
    "aquaring": [
        [
            "-dcterms:created dc:type",
            "dcterms:valid 'start=2007; end=2009-05'",
            "dc:type 'Film', 'movingimage'",
        ],
        [
            "dcterms:audience 'general public'",
            "dcterms:accessRights 'free non-commercial, share alike'",
        ],
        [
            "dcterms:spatial 'GR', <http://vocab.getty.edu/tgn/7012056>",
            "dcterms:temporal '1999-12-31T23:59:59.5Z'",
        ],
        [
            "-dc:language",
            "dc:language 'zxx'",
            instance(language="'en'", title="'T'@en", abstract="'A'@eng"),
        ],
        ["dc:creator [ a rdf:Seq ; rdf:_1 'First' ; rdf:_2 'Second' ]"],
    ],
    "omnipaper": [
        ["-dc:identifier a", "a omni:Review", "omni:uniqueID '7'", "omni:kindOfArticle 'Review'"]
    ],
    "chm": [
        ["-a dc:type", "a tc:EventItem", "dc:type 'Event'"],
        ["-a dc:type", "a tc:ReferenceItem", "dc:type 'Report'", "dcterms:spatial 'BE'"],
    ],
    "pep": [["dc:date '1999-05-31T08:00:00Z'", "tc:closedUntil '2000-01-01'"]],
    "skos": [FREE_TAG, ["-skos:prefLabel", "skosxl:prefLabel [ skosxl:literalForm 'Kelp'@en ]"]],
}
