"""Private data in exports."""

from tests.support.rdf import BASE, public_titles, turtle
from triplecat import Catalogue


def test_a_format_that_cannot_mark_private_data_is_warned_of(catalogue):
    def warned(*names, format):
        problems = catalogue.export_warnings(*(BASE + name for name in names), format=format)
        return [problem.message.partition(" (")[0] for problem in problems]

    catalogue.load(turtle(":open dc:title 'Open' . :vase dc:title 'Vase' ; tc:donor 'A sample' ."))
    catalogue.load(turtle(":diary dc:title 'Diary' ."), access="private")
    hidden, fields = "This export has what is not public", "This export has staff-only fields"
    assert warned(format="ttl") == [hidden, fields]
    assert warned(format="csv") == [fields]
    assert warned(format="ese") == [hidden]
    assert warned("open", format="ttl") == []


def test_csv_keeps_a_held_record_hidden_without_its_collection(catalogue, tmp_path):
    catalogue.load(turtle(":box dc:title 'Box' ."), access="private")
    catalogue.load(turtle(":diary dc:title 'Diary' ."), collection=BASE + "box")
    text = catalogue.export(BASE + "diary", format="csv", include_private=True)
    with Catalogue.init(tmp_path / "other", base=BASE) as other:
        assert other.load(text.encode()).added == 1
        assert public_titles(other) == []
