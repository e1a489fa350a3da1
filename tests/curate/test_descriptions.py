"""Reading descriptions into chains of places. No store and no gazetteer take part."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from archgraph.curate.descriptions.lexicon import language_of_text
from archgraph.curate.descriptions.records import DescriptionReader
from archgraph.curate.matching.known import KnownPlaces
from archgraph.model import Mention, Note, Record

NAVIZ = "село Навіз, Рожищенська волость, Луцький повіт"
# A name that is not sure enough to become a place has a question mark.
TITLES = {
    "Церква Святого Іова, с. Навіз Рожищенської вол. Луцького пов.": [NAVIZ],
    "Покровська церква, с. Навіз Луцького пов. Рожищенської вол.": [NAVIZ],
    "Луцький повіт, Рожищенська волость, с. Навіз": [NAVIZ],
    "Книга с.Навіз, Рожищенська вол., Луцький пов., 1850 р.": [NAVIZ],
    "ЦЕРКВА С. НАВІЗ РОЖИЩЕНСЬКОЇ ВОЛ. ЛУЦЬКОГО ПОВ.": [NAVIZ],
    "С. Навіз Рожищенської волості Луцького повіту": [NAVIZ],
    "свято-покровська церква, с. навіз луцького пов. рожи-щенської вол.": [NAVIZ],
    "церква, с. н авіз л уцького пов. рожищен -ської вол.": [NAVIZ],
    "Церква, c. Навіз Рожищенської вол. Луцького пов.": [NAVIZ],
    "Церква, с. Навіз Рожищен\u00adської вол. Лу́цького пов.": [NAVIZ],
    "с. Бакорин Ду-бенського пов.": ["село Бакорин, Дубенський повіт"],
    "с. Тинне Рів ненського пов.": ["село Тинне, Рівненський повіт"],
    "с. Руда Воло-димир–Волинського пов.": ["село Руда, Володимир-Волинський повіт"],
    "с. гатка уланівська літинського пов.": ["село Гатка Уланівська, Літинський повіт"],
    "с. нове місто літинського пов.": ["село Нове Місто, Літинський повіт"],
    "с. ТомашівкаУшицького пов.": ["село Томашівка, Ушицький повіт"],
    "Книга сНовомильськ": ["село Новомильськ"],
    "Книга с. Великі озера": ["село Великі озера"],
    "Книга с. Слобода Ушицького пов.": ["село Слобода, Ушицький повіт"],
    "Синагога, м. Біла Церква Київської губ.": ["місто Біла Церква, Київська губернія"],
    "Книги Ковельського і Луцького повітів": ["Ковельський повіт", "Луцький повіт"],
    "Відомості по Ковельському, Овруцькому та Луцькому повітах Волинської губ.": [
        f"{name} повіт, Волинська губернія" for name in ("Ковельський", "Овруцький", "Луцький")
    ],
    "Книги церков Дубенського повіту. Села З–О": ["Дубенський повіт"],
    "Книги церков Дубенського повіту. Села А-Д, Ко-Я.": ["Дубенський повіт"],
    "Gemeinde Altdorf Rechnungen": ["Ort Altdorf"],
    "Звіт Луцького повітового суду": ["Луцький повіт"],
    "Книга церкви с. Секунь та Успенської с. Городище Ковельського повіту": [
        "село Секунь, Ковельський повіт",
        "село Городище, Ковельський повіт",
    ],
    "Костел сіл Білокриниця, Підгайці Підгаєцького пов.": [
        "село Білокриниця, Підгаєцький повіт",
        "село Підгайці, Підгаєцький повіт",
    ],
    "с. Круча (Велика Круча) Пирятинського пов.": ["село Круча (Велика Круча), Пирятинський повіт"],
    "с. ляшівці (нині с. кремінне вінницької обл.) могилівського пов.": [
        "село Ляшівці (Кремінне), Могилівський повіт"
    ],
    "с. Руде Брацлавського пов. (Сквирського пов. Володарської вол.)": [
        "село Руде, Брацлавський повіт, Володарська волость, Сквирський повіт"
    ],
    "Метрична книга с. Клочки (народження)": ["село Клочки"],
    "Горбаків, с. Метрична книга": ["село Горбаків"],
    "Церква 135-го піхотного Керч-Єнікольського полку, м. Павлоград": ["місто Павлоград"],
    "Церква Святих Косми і Деміана, с. Руда, Овруцького пов.": ["село Руда, Овруцький повіт"],
    "с. Юрівка Но-воград -Волинського пов.": ["село Юрівка, Новоград-Волинський повіт"],
    "Церква, Іванівка Луцького пов.": ["Іванівка, Луцький повіт"],
    "Скарга мешканця Іванова Луцького пов.": ["?Іванова, Луцький повіт"],
    "хутір Іванівський Лохвицького пов.": ["хутір Іванівський, Лохвицький повіт"],
    "Церква, передмістя Заріччя (м. Вінниця)": ["передмістя Заріччя"],
    "Церква Святих Петра і Павла": [],
    "Церква Різдва Пресвятої Богородиці": [],
    "Свято-Михайлівська церква": [],
    "Справа священика Дубно": [],
    "Листи С. Петлюри": [],
    "Прошение г. Иванова": ["?Иванова"],
    "Дело по жалобе г. Петрова на полицию г. Дубно": ["город Дубно"],
    "Жалоба г. Дубно Волынской губ.": ["город Дубно, Волынская губерния"],
    "Ярмарки у Луцьку": ["?Луцьку"],
    "Протоколи Костопільської міської думи": ["?Костопільський"],
    "Дѣло о церкви с. Навозъ Рожищской волости Луцкаго уѣзда": [
        "село Навозъ, Рожищская волость, Луцкий уезд"
    ],
    "Метрическая книга д. Ивановка Бахмутского у. Екатеринославской губ. за 1890 г.": [
        "деревня Ивановка, Бахмутский уезд, Екатеринославская губерния"
    ],
    "Метрическая книга г. Ростов н/Д": ["город Ростов н/Д"],
    "Księga urodzeń wsi Nawóz, gm. Rożyszcze, pow. łucki": [
        "wieś Nawóz, gmina Rożyszcze, powiat łucki"
    ],
    "Akta parafii Ołyka powiatu dubieńskiego": ["Ołyka, powiat dubieński"],
    "Akta miasta Kostrzyn nad Odrą": ["miasto Kostrzyn nad Odrą"],
    "Spis wsi powiatów łuckiego i kowelskiego": ["powiat łucki", "powiat kowelski"],
    "Kirchenbuch Altdorf, Kreis Aberg, Provinz Posen": ["Altdorf, Kreis Aberg, Provinz Posen"],
    "Taufen der Pfarrei St. Martin, Altdorf (Bezirk Oberau)": ["Altdorf, Bezirk Oberau"],
    "Akten der Stadt Neustadt an der Weinstraße": ["Stadt Neustadt an der Weinstraße"],
    "Registre paroissial de Valmont, canton d'Orvaux, département de la Haute-Brève": [
        "Valmont, canton Orvaux, département Haute-Brève"
    ],
    "État civil de la commune de Saint-Aubin-sur-Mer": ["localité Saint-Aubin-sur-Mer"],
    "Parish register of Easton, Lake County": ["Easton, Lake county"],
    "Baptisms, parish of St Mary, Easton, county of Kent": ["Easton, Kent county"],
    "Records of the town of Newcastle upon Tyne": ["town Newcastle upon Tyne"],
    "Maps of Lake and Cook Counties": ["Lake county", "Cook county"],
    "Altdorf, Kreis Aberg: Taufen": ["Altdorf, Kreis Aberg"],
    "Schulakten, Kreis Aberg": ["Kreis Aberg"],
    "Minutes of the Lake County Board of Education": ["Lake county"],
    "Records of the Town Council": [],
    "Deeds of land in Stoke on Trent": ["?Stoke (on Trent)"],
    "с. Іванівка 2-га Херсонського пов.": ["село Іванівка 2, Херсонський повіт"],
    "Allen, Jane B.": [],
    "Letters of J. Easton": [],
    "Allen family papers": [],
    "Звіт, 120 с. Додатки": [],
    "Книга 2 с. Навіз": ["село Навіз"],
    "Книга, 2 с. Навіз Луцького пов.": ["село Навіз, Луцький повіт"],
    "Звіт земської повітової управи": [],
    "Звіт Луцької повітової земської управи": ["Луцький повіт"],
    "Akta gminy Wyznaniowej Żydowskiej": [],
    "Kreis Aberg Landratsamt": ["Kreis Aberg"],
    "Bericht über den Kreis der Freunde": ["?Kreis Freunde"],
    "Stadt und Land": [],
    "Paroisse Saint-Pierre de Dole": ["Dole"],
    "Paroisse de Saint-Aubin": ["Saint-Aubin"],
    "Ford Motor Co. photographs": ["?Ford Motor county"],
    "Deeds, Lake Co. records": ["Lake county"],
    "Water District records": [],
    "Town of Easton Annual Reports": ["town Easton"],
    "О постройке моста через реку Уды": [],
    "О переселении крестьян хут. Двуречный Кут в Томскую губернию": [
        "хутор Двуречный Кут",
        "Томская губерния",
    ],
    "Księgi gruntowe gminy katastralnej Zimna Woda": ["gmina Zimna Woda"],
    "Grundbuch der Kolonie Dornfeld im Lemberger Kreis": ["Kolonie Dornfeld, Kreis Lemberg"],
    "Registrul stării civile, comuna Boian, jud. Cernăuți": ["sat Boian, județ Cernăuți"],
    "Bereg vármegye alispánjának iratai": ["vármegye Bereg"],
    "Starostwo Powiatowe Kowelskie": ["powiat Kowelskie"],
    "Список евреев Кременчуга и посада Крюкова": ["?Кременчуга", "посад Крюкова"],
    "Прошение жителя села Великих Сорочинец Павла Гоголя": ["село Великих Сорочинец"],
    "Marktflecken Kozłów im Brzeżaner Kreise": ["Ort Kozłów, Kreis Brzeżan"],
    "Книга по: село Фащіївкасело Яснозір’я": ["село Фащіївка", "село Яснозір’я"],
    "Церква, с. Руда, Луцького повітуПрибутково-видаткова книга": ["село Руда, Луцький повіт"],
    "Summary of the Dnipro subdistrict": [],
}


def described(*records):
    reader = DescriptionReader(records, KnownPlaces(None))
    return reader.describe(records[0], has_places=False)


def labels(cited):
    return ["?" * (not each.named.surely_a_place) + each.named.label() for each in cited]


def record(title="", scope="", **fields):
    notes = (Note(scope, "scope"),) if scope else ()
    return Record(**{"id": "1", "dataset": "d"} | fields, title=title, notes=notes)


@pytest.mark.parametrize(("title", "chains"), TITLES.items())
def test_a_title_is_read_into_chains_of_places(title, chains):
    assert labels(described(record(title)).main) == chains


@pytest.mark.parametrize(
    ("title", "lang"),
    {
        "Bericht des Kreisamtes Żółkiew über die Cholera in Żełdec": "de",
        "Errichtung eines Postamtes in Niżankowice": "de",
        "Akta szkoły w Königshütte": "pl",
        "Żółkiew": "pl",
    }.items(),
)
def test_a_foreign_name_does_not_change_the_language_of_a_title(title, lang):
    assert [language_of_text(title, usual) for usual in ("pl", "de")] == [lang, lang]


@pytest.mark.parametrize(
    ("scope", "chains"),
    {
        "Села: Гайки, Руда; села Турійської вол. Бобли, Растів": [
            "село Гайки",
            "село Руда",
            "село Бобли, Турійська волость",
            "село Растів, Турійська волость",
        ],
        "Села: Гайки, хут. Скупове, села Велицької вол. Ковельського пов. Грива та ін.": [
            "село Гайки",
            "хутір Скупове",
            "село Грива, Велицька волость, Ковельський повіт",
        ],
        "Села: Качин; Датинської вол. Комарове; Олеської вол. с. Дуліби": [
            "село Качин",
            "село Комарове, Датинська волость",
            "село Дуліби, Олеська волость",
        ],
        "села: вербка, стара гута проскурівського пов. шарівської вол.": [
            "село Вербка, Шарівська волость, Проскурівський повіт",
            "село Стара Гута, Шарівська волость, Проскурівський повіт",
        ],
        "Села: Гута, Слобода Рафалівська": ["село Гута", "село Слобода Рафалівська"],
    }.items(),
)
def test_a_parishs_villages_get_the_units_that_lead_or_follow_them(scope, chains):
    assert labels(described(record(f"Церква, {NAVIZ}", scope)).mentioned) == chains


def test_a_village_with_no_units_is_presumed_to_be_where_its_parish_is():
    (village,) = described(record("с. Навіз Рожищенської вол. Луцького пов.", "с. Руда")).mentioned
    assert not village.named.within
    assert [unit.text for unit in village.named.presumed_units()] == ["Рожищенська", "Луцький"]


def test_a_file_is_presumed_to_be_in_the_district_of_its_series():
    series = record("Книги Луцького повіту", id="s")
    (village,) = described(record("с. Руда", part_of="d:s"), series).main
    assert [unit.text for unit in village.named.presumed_units()] == ["Луцький"]


def test_a_split_word_is_mended_by_the_rest_of_the_inventory():
    split, whole = (
        record("с. Руда Креме нецького пов."),
        record("с. Гай Кременецького пов.", id="2"),
    )
    assert labels(described(split, whole).main) == ["село Руда, Кременецький повіт"]


def test_columns_of_units_hold_the_village_of_the_title():
    columns = (Mention("Луцький", within="повіт"), Mention("Рожищенська вол.", within="1"))
    assert labels(described(record("Книга с. Навіз", mentions=columns)).main)[0] == NAVIZ


@pytest.mark.parametrize(
    ("heading", "chain"),
    {
        "Millbrook (Colo.) -- History.": "Millbrook (Colo.)",
        "Suffolk County (N.Y.)": "Suffolk county (N.Y.)",
        "Бакорин (Луцький повіт)": "Бакорин, Луцький повіт",
        "Луцький повіт, Бакорин": "Бакорин, Луцький повіт",
        "с. Навіз Рожищенської вол. Луцького пов.": NAVIZ,
        "Soviet Union.": "Soviet Union",
    }.items(),
)
def test_an_access_point_is_a_name_with_its_qualifiers(heading, chain):
    assert labels(described(record(mentions=(Mention(heading),))).main) == [chain]


@pytest.mark.parametrize("cell", ["невідомо", "Не вказано", "б/н", "[Unknown]", "k.A.", "brak"])
def test_a_cell_that_says_unknown_names_no_place(cell):
    mentions = (Mention(cell), Mention(cell, within="повіт"))
    assert not described(record(mentions=mentions)).main


@pytest.mark.parametrize("cell", ["Луцький, Ковельський", "Луцький; Ковельського пов."])
def test_a_column_may_list_several_units(cell):
    found = described(record(mentions=(Mention(cell, within="повіт"),)))
    assert labels(found.main) == ["Луцький повіт", "Ковельський повіт"]


def test_a_link_rests_on_words_as_they_were_written():
    (cited,) = described(record("Книга. Церква, с. Бакорин Ду-бенського пов., 1850")).main
    assert cited.words == "с. Бакорин Ду-бенського пов."


WORDS = [
    "с.",
    "Села:",
    "пов.",
    "вол.",
    "Луцького",
    "Навіз",
    "(",
    ")",
    ",",
    ";",
    ".",
    "і",
    "нині",
    "у",
    "of",
    "nad",
    "Kreis",
    "St.",
    "--",
    "н/Д",
    "1",
    "d'",
    "-",
]


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=3), max_size=14).map(" ".join))
def test_any_text_is_read_and_its_words_are_its_own(text):
    found = described(record(text, text, mentions=(Mention(text), Mention(text, within="2"))))
    assert all(each.words in text and each.named.text for each in (*found.main, *found.mentioned))
