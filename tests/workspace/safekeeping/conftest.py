import os
import secrets
from urllib.parse import urlsplit

import psycopg
import pytest


@pytest.fixture
def database():
    """The address of an empty PostgreSQL database if the tests run on PostgreSQL, else "" for SQLite."""
    if not (url := os.environ.get("EIQ_TEST_DATABASE_URL")):
        yield ""
        return
    name, parts = f"eiq_{secrets.token_hex(6)}", urlsplit(url)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield parts._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")
