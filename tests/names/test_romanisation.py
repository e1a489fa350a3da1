import pytest

from archgraph.names.romanisation import romanise

BY_LANGUAGE = {
    "uk": "Згорани=Zghorany Єнакієве=Yenakiieve Їжакевич=Yizhakevych Кадиївка=Kadyivka Стрий=Stryi "
    "Знам’янка=Znamianka Юрій=Yurii Ґалаґан=Galagan Щербухи=Shcherbukhy Рі\u0301вне=Rivne "
    "Кам'янець-Подільський=Kamianets-Podilskyi ЖИТОМИР=ZHYTOMYR Рiвне=Rivne",
    "ru": "Елец=Yelets Курская=Kurskaya Николаев=Nikolayev Орёл=Oryol Здолбуновъ=Zdolbunov",
    "be": "Гомель=Homieĺ Віцебск=Viciebsk Бешанковічы=Biešankovičy Магілёў=Mahilioŭ Ёды=Jody",
    "bg": "София=Sofia Търговище=Targovishte",
    "sr": "Чачак=Čačak",
    "el": "Αθήνα=Athina",
    "pl": "Łódź=Łódź",
    "ja": "東京=東京 さいたま=Saitama",
    "zh": "北京=BeiJing",
    "": "Гоща=Hoshcha Київ=Kyiv Новгород-Северский=Novgorod-Severskiy Выры=Vyry Магілёў=Mahilioŭ "
    "Ѳеодосія=Feodosiya Chișinău=Chișinău",
}


@pytest.mark.parametrize("lang", BY_LANGUAGE)
def test_each_language_has_its_official_system(lang):
    expected = dict(pair.split("=") for pair in BY_LANGUAGE[lang].split())
    assert {name: romanise(name, lang) for name in expected} == expected


def test_initials_numerals_and_punctuation_are_kept():
    assert romanise("Щербак Ю. Я. (ХІХ ст.)", "uk-UA") == "Shcherbak Yu. Ya. (XIX st.)"
