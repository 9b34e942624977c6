"""Ordinary work, in any order, publishes nothing hidden and loses no edit unannounced.

Every sample item has words of its own. The model knows only what was asked for each item, and
looks for those words in what a visitor gets from a listening server.
"""

import csv
import io
import tempfile
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

import lxml.html
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.support.processes import serving
from tests.support.rdf import BASE, sparql, turtle
from triplecat import Catalogue

# Each file's collection, and its items' titles. Only the word that begins with zq is looked for.
FILES = {
    "numbered": ("Maps", ["Harbour zqalder chart", "Survey zqbirch of fields", "Old zqcedar plan"]),
    "plain": ("Photos", ["Wedding zqdamson portrait", "Market zqelm at noon"]),
    "graph": ("Papers", ["Diary zqfir kept abroad", "Letters zqgorse to a sister"]),
}
WORDS = [title.split()[1] for _, titles in FILES.values() for title in titles]
CLOSED = "tc:closedUntil '2999-01-01'"
STAFF_WORD = "zqstaff"
ROUTES = (
    "/",
    "/data",
    "/sparql?format=csv&query=SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }",
    "/api/search",
    "/api/suggest?q=zq",
    "/changes",
    "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    "/oai?verb=ListSets",
    "/channels/all.atom",
    "/sitemap.xml",
)

files = st.sampled_from(list(FILES))
words = st.sampled_from(WORDS)


@dataclass
class Item:
    """What has been asked for one thing, whichever records stand for it."""

    file: str
    is_stored: bool = False
    is_private: bool = False
    is_embargoed: bool = False
    # A load has said that it keeps a record of it private, to be safe.
    is_doubted: bool = False
    # What a curator wrote in its description.
    note: str | None = None


@dataclass
class Model:
    items: dict[str, Item]
    private_collections: set[str] = field(default_factory=set)

    def is_hidden(self, word):
        item = self.items[word]
        is_held = item.file in self.private_collections
        return not item.is_stored or item.is_private or item.is_embargoed or is_held


@dataclass
class File:
    """A source as its keeper has it now."""

    kind: str
    name: str
    rows: list[dict[str, str]]

    def text(self):
        if self.kind == "graph":
            return turtle("".join(map(self._described, self.rows))).decode()
        columns = [name for name in self.rows[0] if name != "id" or self.kind == "numbered"]
        writer = csv.DictWriter(output := io.StringIO(), columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(self.rows)
        return output.getvalue()

    @staticmethod
    def _described(row):
        word, name = row["Title"].split()[1], f"{BASE}paper{row['id']}"
        return f"""
            <{name}> dc:title '{row["Title"]}' ; dc:description '{row["Description"]}' ;
              dc:creator :by{WORDS.index(word)} ; dcterms:hasPart <{name}#part> ;
              tc:donor :donor ; tc:shelfLocation '{STAFF_WORD} shelf' .
            <{name}#part> rdfs:label '{word}part' .
            :by{WORDS.index(word)} rdfs:label '{word}agent' ; :home [ rdfs:label '{word}home' ] .
            :donor rdfs:label '{STAFF_WORD} donor' .
        """


def collection(kind):
    name, of_type = FILES[kind][0], "<http://purl.org/dc/dcmitype/Collection>"
    return turtle(f"<{BASE}collection/{name}> a {of_type} ; dc:title '{name}' .")


class SecondDay(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.catalogue = Catalogue.init(self.folder / "catalogue", base=BASE)
        self.catalogue.add_channel("all", size=20)
        self.server = self.stack.enter_context(serving(self.folder / "catalogue"))
        self.stack.enter_context(self.catalogue)
        self.files, items = {}, {}
        for kind, (_, titles) in FILES.items():
            rows = [
                {"id": str(number), "Title": title, "Description": f"About {title.split()[1]}"}
                for number, title in enumerate(titles, 1)
            ]
            self.files[kind] = File(kind, kind, rows)
            items |= {title.split()[1]: Item(kind) for title in titles}
        self.model = Model(items)
        self.serial = 0
        # The latest change, with the model as it was before.
        self.last = None
        self.latest_change = None
        self.edits = []

    def teardown(self):
        self.stack.close()

    @initialize(private=st.sets(files, max_size=2))
    def first_day(self, private):
        self.catalogue.load(*map(collection, FILES))
        for kind in FILES:
            self._load(kind, is_private=kind in private)
        # So that every later load meets an edit.
        for _, titles in FILES.values():
            self.edit(titles[0].split()[1])
        # Hypothesis leaves out some rules in each run, and no run is to be without a reload.
        for kind in FILES:
            self._load(kind)
        self.last = None
        self.last = None

    @rule(
        kind=files,
        alterations=st.sets(st.sampled_from(["name", "column", "typo", "id", "description"])),
        row=st.integers(0, 1),
        options=st.sampled_from([{}, {"replace": True}, {"drafts": True}, {"fill": True}]),
    )
    def load_again(self, kind, alterations, row, options):
        file, serial = self.files[kind], self._next()
        changed = file.rows[row]
        if "name" in alterations:
            file.name = f"{kind}-{serial}"
        if "column" in alterations:
            for number, each in enumerate(file.rows):
                each["Accession number"] = f"{kind}.{number}"
        if "typo" in alterations:
            title = changed["Title"]
            changed["Title"] = title[:-2] + title[-1] + title[-2]
        if "id" in alterations:
            changed["id"] = str(100 + serial)
        if "description" in alterations:
            changed["Description"] += " and more"
        self._load(kind, **options)

    @rule(format=st.sampled_from(["ttl", "csv"]), include_private=st.booleans())
    def load_an_export(self, format, include_private):
        text = self.catalogue.export(format=format, include_private=include_private)
        if any(word in text for word in WORDS):
            before = deepcopy(self.model)
            self._read_report(self.catalogue.load(text.encode()))
            self._remember(before)

    @rule(word=words)
    def edit(self, word):
        if iris := self._iris(word):
            before, note = deepcopy(self.model), f"zqnote{self._next()}x"
            self._update(
                f"DELETE WHERE {{ <{iris[0]}> dc:description ?d }} ;"
                f"INSERT DATA {{ <{iris[0]}> dc:description '{note}' }}"
            )
            self.model.items[word].note = note
            self._remember(before)
            self.edits.append((self.last[0], word))

    @rule(word=words)
    def embargo(self, word):
        if iris := self._iris(word):
            before = deepcopy(self.model)
            self._update("INSERT DATA {" + "".join(f"<{iri}> {CLOSED} ." for iri in iris) + "}")
            self.model.items[word].is_embargoed = True
            self._remember(before)

    @rule(word=words)
    def make_private(self, word):
        for iri in self._iris(word):
            self._put(iri, "private")
            self.model.items[word].is_private = True
            self.last = None

    @rule(word=words)
    def publish(self, word):
        item = self.model.items[word]
        for iri in self._iris(word):
            self._update(f"DELETE WHERE {{ <{iri}> tc:closedUntil ?date }}")
            self._put(iri, "public")
            item.is_private = item.is_embargoed = item.is_doubted = False
            self.last = None

    @rule(kind=files)
    def open_or_close_collection(self, kind):
        before, private = deepcopy(self.model), self.model.private_collections
        self.catalogue.load(collection(kind), access="public" if kind in private else "private")
        private ^= {kind}
        self._remember(before)

    @rule(word=words)
    def delete(self, word):
        if iris := self._iris(word):
            before, item = deepcopy(self.model), self.model.items[word]
            self.catalogue.delete(*iris)
            item.is_stored, item.note = False, None
            self._remember(before)

    @rule(word=words, age=st.integers(0, 3))
    def restore(self, word, age):
        for iri in self._iris(word)[:1]:
            page = self.server.owner.get("/curate/history", params={"uri": iri}).raise_for_status()
            forms = lxml.html.fromstring(page.text).xpath("//form[.//*[@name='position']]")
            if forms:
                form = forms[age % len(forms)]
                values = {each.get("name"): each.get("value") for each in form.xpath(".//*[@name]")}
                assert self.server.owner.post("/curate/history", data=values).status_code == 303
                # The version may have been hidden itself, and then it is again.
                self.model.items[word].is_doubted = True
                self.model.items[word].note = None
                self.last = None

    @precondition(lambda self: self.last)
    @rule()
    def undo_the_last_change(self):
        change, before = self.last
        # What a load has hidden comes back only when that is asked for.
        reopens = bool(self.model.private_collections - before.private_collections)
        self.catalogue.undo(change, publish=reopens)
        for word, item in before.items.items():
            item.is_doubted |= self.model.items[word].is_doubted
        self.model, self.last = before, None

    @precondition(lambda self: self.edits)
    @rule()
    def undo_an_earlier_edit(self):
        change, word = self.edits.pop(0)
        if self.catalogue.undo(change).change:
            self.model.items[word].note = None
            self.last = None

    @invariant()
    def visitors_see_what_is_public_and_nothing_else(self):
        hidden = {word for word in WORDS if self.model.is_hidden(word)}
        get = self.server.anonymous.get
        answers = {route: get(route).raise_for_status().text for route in ROUTES}
        for word in hidden:
            for iri in self._iris(word):
                assert f"{iri}<" not in answers["/sitemap.xml"]
                answers[iri] = get("/resource", params={"uri": iri}).text
                assert get("/resource", params={"uri": iri, "timemap": ""}).is_client_error
        for route, text in answers.items():
            assert [word for word in (*hidden, STAFF_WORD) if word in text] == [], route
        assert self.catalogue.search(STAFF_WORD).total == 0
        for word, item in self.model.items.items():
            if word not in hidden and not item.is_doubted:
                assert word in answers["/api/search"]
                parts = ("", "part", "agent", "home") if item.file == "graph" else ("",)
                assert all(word + part in answers["/data"] for part in parts), word

    @invariant()
    def pages_and_old_versions_have_nothing_hidden(self):
        public = [word for word in WORDS if not self.model.is_hidden(word)]
        secrets = (*(word for word in WORDS if self.model.is_hidden(word)), STAFF_WORD)
        get = self.server.anonymous.get
        # One record at each step, in turn, since pages are slow.
        for iri in self._iris(public[self._next() % len(public)]) if public else ():
            answers = [get("/resource", params={"uri": iri}, headers={"Accept": "text/html"})]
            timemap = get("/resource", params={"uri": iri, "timemap": ""}).text
            for version in {part.split(">")[0] for part in timemap.split("version=")[1:]}:
                answers.append(get("/resource", params={"uri": iri, "version": version}))
            assert [word for word in secrets for each in answers if word in each.text] == []

    @invariant()
    def edits_are_there_unless_a_report_has_named_them(self):
        stored = self.catalogue.export(include_private=True)
        for word, item in self.model.items.items():
            assert not item.is_stored or word in stored
            assert not item.note or item.note in stored

    @invariant()
    def note_where_the_next_step_begins(self):
        self.latest_change = self.catalogue.changes(limit=1)[0].id

    def _load(self, kind, *, is_private=False, **options):
        file, before = self.files[kind], deepcopy(self.model)
        path = self.folder / (file.name + (".ttl" if kind == "graph" else ".csv"))
        path.write_text(file.text(), "utf-8")
        access = "private" if is_private else None
        report = self.catalogue.load(path, collection=FILES[kind][0], access=access, **options)
        for item in self.model.items.values():
            if item.file == kind:
                item.is_stored = True
                item.is_private |= is_private
        self._read_report(report)
        self._remember(before)

    def _read_report(self, report):
        named = " ".join(problem.value or "" for problem in report.problems)
        doubted = {problem.record for problem in report.problems if "private" in problem.message}
        for word, item in self.model.items.items():
            if item.note and item.note in named:
                item.note = None
            item.is_doubted |= bool(doubted and doubted.intersection(self._iris(word)))

    def _remember(self, before):
        """Notes the latest change for undoing, if this step has made one."""
        (latest,) = self.catalogue.changes(limit=1)
        self.last = (latest.id, before) if latest.id != self.latest_change else None

    def _iris(self, word):
        query = sparql("SELECT ?s ?t { ?s dc:title ?t } ORDER BY ?s")
        rows = self.catalogue.query_as(query, "csv", include_private=True).splitlines()
        return [row.split(",")[0] for row in rows if word in row]

    def _update(self, text):
        response = self.server.owner.post("/sparql", data={"update": sparql(text)})
        assert response.status_code == 200, response.text

    def _put(self, iri, access):
        owner, kind = self.server.owner, "text/turtle"
        stored = owner.get("/resource", params={"uri": iri}, headers={"Accept": kind})
        response = owner.put(
            "/resource",
            params={"uri": iri, "access": access},
            content=stored.content,
            headers={"Content-Type": kind, "If-Match": stored.headers["ETag"]},
        )
        assert response.status_code == 200, response.text

    def _next(self):
        self.serial += 1
        return self.serial


TestSecondDay = SecondDay.TestCase
TestSecondDay.settings = settings(max_examples=4, stateful_step_count=18, phases=[Phase.generate])
