import pytest

from exactsym.core.advice import as_written


@pytest.fixture(autouse=True)
def flags_in_messages():
    with as_written():
        yield


@pytest.fixture
def saved(tmp_path):
    """Writes a file and gives its path."""

    def save(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return save
