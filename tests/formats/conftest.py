import warnings

import pytest

import ippsbench as ib


@pytest.fixture
def read(tmp_path):
    def load(content, **options):
        path = tmp_path / "shop.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ib.load(path, **options)

    return load


@pytest.fixture
def quietly(read):
    """Reads, and fails on any warning."""

    def load(content, **options):
        with warnings.catch_warnings(action="error"):
            return read(content, **options)

    return load
