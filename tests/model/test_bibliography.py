"""The sources here are invented."""

from archgraph.dates.parsing import parse_period
from archgraph.model import Citation, Source
from archgraph.model.bibliography import describe, describe_citation

BOOK = Source(
    id="b",
    author="Коваль І. П.",
    title="Села Волині",
    subtitle="нариси",
    responsibility="І. П. Коваль",
    edition="2-ге вид.",
    published_in="Київ",
    publisher="Либідь",
    year="1993",
    extent="320",
)


def test_a_whole_work():
    assert describe(BOOK) == (
        "Коваль І. П. Села Волині : нариси / І. П. Коваль. – 2-ге вид. – "
        "Київ : Либідь, 1993. – 320 с."
    )


def test_a_part_stands_before_two_slashes():
    part = Source(id="p", source_kind="part", title="Дубно", volume="2", pages="15–19")
    whole = Source(id="w", title="Енциклопедія", published_in="Львів", year="2001", extent="900")
    assert describe(part, whole) == "Дубно // Енциклопедія. – Львів, 2001. – Т. 2. – С. 15–19."


def test_a_picture_an_act_and_an_archival_record():
    picture = Source(id="i", source_kind="picture", title="Портрет", year="1900")
    assert describe(picture) == "Портрет [Ізоматеріал]. – 1900."
    dates = {"issued": parse_period("1939-01-10"), "effective": parse_period("1939-02-01")}
    act = Source(id="a", source_kind="act", title="Указ", url="https://example.org/a", **dates)
    assert describe(act) == (
        "Указ : від 10.01.1939. – Чинний від 01.02.1939. – Режим доступу: https://example.org/a"
    )
    file = Source(id="f", source_kind="archival", title="Книга", record="x:ф. 1, спр. 2", pages="7")
    assert describe(file) == "Книга. – ф. 1, спр. 2. – Арк. 7."


def test_a_citation_says_where_and_what_was_found():
    line = Source(id="l", title="Parish notes, 1901")
    assert describe(line) == "Parish notes, 1901"
    cited = describe_citation(Citation("l", "3", "41", "date of birth"), line)
    assert cited == "Parish notes, 1901. – Vol. 3. – P. 41. (date of birth)"
