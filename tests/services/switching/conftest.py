import pytest

from tests.services.switching.grid import NETWORK


@pytest.fixture
def wired(local):
    local.load("network", NETWORK)
    return local
