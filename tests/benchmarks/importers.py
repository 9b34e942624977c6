"""The same Europeana records, loaded as Turtle, as CSV and as ESE."""

import csv
import json
import random
from xml.sax.saxutils import escape

from tests.benchmarks import make_records
from tests.benchmarks.measuring import triplecat
from triplecat.model.namespaces import PREFIXES

LINKS = ("edm:object", "edm:rights", "edm:isShownBy")


def records(count):
    rng = random.Random(1)
    words, weights = make_records.lexicon(rng, 30000), make_records.zipf(30000)

    def text(length):
        return " ".join(rng.choices(words, cum_weights=weights, k=length)).capitalize()

    for n in range(count):
        named = (
            "dc:creator",
            "dc:contributor",
            "dc:subject",
            "dcterms:spatial",
            "dcterms:temporal",
        )
        yield {
            "dc:identifier": f"INV-{n:07}",
            "dc:title": text(4),
            "dcterms:alternative": text(4),
            "dc:description": text(50),
            **{name: text(2) for name in named},
            "dc:publisher": f"Museum {n % 6}",
            "dc:source": f"Register {n % 9}",
            "dcterms:isPartOf": f"Series {n % 50}",
            "dc:language": rng.choice(make_records.LANGUAGES),
            "dcterms:created": f"{rng.randint(1850, 2025)}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
            "edm:object": f"http://bench.example/thumbnails/{n}.jpg",
            "edm:provider": "Aggregator",
            "edm:type": rng.choice(make_records.KINDS),
            "edm:rights": "http://creativecommons.org/licenses/by/4.0/",
            "edm:dataProvider": f"Museum {n % 6}",
            "edm:isShownBy": f"http://bench.example/media/{n}.jpg",
        }


def as_turtle(file, count):
    file.writelines(f"@prefix {p}: <{PREFIXES[p]}> .\n" for p in ("dc", "dcterms", "edm"))
    for n, record in enumerate(records(count)):
        pairs = (f"{k} <{v}>" if k in LINKS else f'{k} "{v}"' for k, v in record.items())
        file.write(f"<record/{n}> a edm:ProvidedCHO ;\n  " + " ;\n  ".join(pairs) + " .\n")


def as_csv(file, count):
    writer = csv.DictWriter(file, next(records(1)))
    writer.writeheader()
    writer.writerows(records(count))


def as_ese(file, count):
    spaces = " ".join(f'xmlns:{p}="{PREFIXES[p]}"' for p in ("dc", "dcterms", "ese"))
    file.write(f"<ese:metadata {spaces}>\n")
    for record in records(count):
        named = ((k.replace("edm:", "ese:"), escape(v)) for k, v in record.items())
        file.write(
            "<ese:record>\n" + "".join(f"  <{k}>{v}</{k}>\n" for k, v in named) + "</ese:record>\n"
        )
    file.write("</ese:metadata>\n")


def importers(work, count):
    turtle = None
    for name, write in {"Turtle": as_turtle, "CSV": as_csv, "ESE": as_ese}.items():
        with (path := work / f"{name}.data").open("w", encoding="utf-8", newline="") as file:
            write(file, count)
        measured = triplecat(work / name, "load", path, "--profile", "europeana", "--json")
        if json.loads(measured.output)["added"] != count:
            raise SystemExit("The counts are wrong.")
        turtle = turtle or measured
        print(
            f"Europeana records as {name:<13}{measured.seconds:7.1f} s{measured.peak_mb:7.0f} MB  "
            f"{measured.seconds / turtle.seconds:5.2f} x the time and "
            f"{measured.peak_mb / turtle.peak_mb:.2f} x the memory of Turtle"
        )
