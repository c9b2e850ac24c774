"""Left alone, Python's collector takes a large share of the run going over the application."""

import gc

import pytest

YOUNG_OBJECTS = 50_000  # Between collections. Python's own figure is 700.


def pytest_configure():
    gc.set_threshold(YOUNG_OBJECTS)


@pytest.fixture(scope="session", autouse=True)
def _set_lasting_objects_aside(app):
    gc.collect()
    gc.freeze()
