"""What lets the tests and nbval share one run on two cores."""

import gc
import os
import sys

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # threads would only fight, and would sum in another order
gc.set_threshold(50_000)  # pandas and matplotlib make so many objects that collecting often costs a tenth of the time
sys.modules.setdefault("rfc3987_syntax", None)  # as in the command: an optional parser that takes seconds to load


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A notebook's cells must run in order, on one worker."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
