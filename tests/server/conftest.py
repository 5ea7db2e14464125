import pytest
from http_client import running_server


@pytest.fixture(scope="session")
def serving(gcin):
    return running_server


@pytest.fixture(scope="session")
def server(serving):
    with serving() as started:
        yield started


@pytest.fixture(scope="session")
def guarded(serving):
    """With a key, a friendly site and a proxy's name."""
    options = "--allow-origin HTTPS://Friend.example:443/ --allow-host tts.example --rate 2"
    with serving(*options.split(), key="s3cret+/") as started:
        yield started
