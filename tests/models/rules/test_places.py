import pytest

from models.rules.places import places_of
from models.rules.records import Contract


@pytest.mark.parametrize(
    ("typed", "public"),
    [
        ("ul. Polna 1 u Kowalskiej", "ul. Polna 1"),
        ("ul. Polna 1, klucz u sąsiada spod 5", "ul. Polna 1"),
        ("Polna 12a - chory mąż", "Polna 12a"),
        ("ul. Polna 12 A", "ul. Polna 12 A"),
        ("ul. Polna 3/14 domofon", "ul. Polna 3"),
        ("ul. Polna 3 m. 14", "ul. Polna 3"),
        ("ul. Polna 3-5", "ul. Polna 3-5"),
        ("ul. Konstytucji 3 Maja 7", "ul. Konstytucji 3 Maja 7"),
        ("Aleja 29 Listopada", "Aleja 29 Listopada"),
        ("ul. Dywizjonu 303 12", "ul. Dywizjonu 303 12"),
    ],
)
def test_an_address_ends_with_its_house(typed, public):
    assert places_of([Contract(1, "Odbiorca", "nN", "V", address=typed, town="Łódź")]) == [f"Łódź: {public}"]
