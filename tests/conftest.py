import os

import pytest


@pytest.fixture(autouse=True)
def _no_settings_from_the_environment(monkeypatch):
    for name in os.environ:
        if name.startswith("STOWLINE_") and not name.startswith("STOWLINE_TEST_"):
            monkeypatch.delenv(name)
