import pytest


@pytest.fixture(autouse=True)
def _open_the_marketplace(configure):
    """Also in a run that tests the rest of the store without it."""
    configure(marketplace=True)
