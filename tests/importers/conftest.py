import pytest

from tests.importers.reading import Files


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)
