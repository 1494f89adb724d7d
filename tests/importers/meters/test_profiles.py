import pytest

from importers.meters.profiles import listed_groups


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("B11, B11em i B12", "B11 B11em B12"),
        (" C11, C11em i  C11s", "C11 C11em C11s"),
        ("g 12 W", "G12w"),
        ("G11 G12as", "G11 G12as"),
        ("G11 G 12", "G11 G12"),
        ("C12a_C12b", "C12a C12b"),
        ("C21+C22a oraz R", "C21 C22a R"),
        ("Profil G12 w 2024 r.", "G12"),
    ],
)
def test_a_list_of_groups(text, groups):
    assert listed_groups(text) == (groups.split(), True)


@pytest.mark.parametrize("text", ["Arkusz1", "", "G11 stary", "C12 a, b", "Profil A"])
def test_anything_else_is_not_taken_for_one(text):
    assert not listed_groups(text).is_all
