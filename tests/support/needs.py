import os

import pytest


def missing(reason):
    """Skip a test whose service is not there, or fail it in CI."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)
