"""One whole reproduction, which the tests of the group "reproduction" share."""

from unittest import mock

import pytest
from cells import Session

from betabook.book.home import notebooks
from betabook.book.parameters import resolve
from betabook.run import results


@pytest.fixture(scope="session")
def sessions():
    return {}


@pytest.fixture(scope="session")
def build(sessions, tmp_path_factory):
    """In this process, so that the cells can be run again afterwards. nbval runs every notebook in a real kernel."""
    folder = tmp_path_factory.mktemp("build")
    for name in notebooks():
        sessions[name] = Session()
        with mock.patch.object(results, "execute", sessions[name].execute):
            results.produce(name, "reproduce", resolve(name, {}), folder)
    return folder


@pytest.fixture
def no_site(monkeypatch):
    """For tests that do not read the site, which takes seconds to build."""
    monkeypatch.setattr("betabook.run.site.write_site", lambda out: [])
