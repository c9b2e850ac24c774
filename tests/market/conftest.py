import pytest

from tests.support.bidding import Bidding
from tests.support.selling import Market


@pytest.fixture(autouse=True)
def _open_the_marketplace(configure):
    """Also in a run that tests the rest of the store without it."""
    configure(marketplace=True)


@pytest.fixture
def market(gateway):
    return Market(gateway)


@pytest.fixture
def bidding():
    return Bidding()
