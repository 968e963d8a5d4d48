"""Reads a file's pages in order. One bad page does not stop the others."""

import logging
from collections.abc import Callable, Iterator

from eiq.errors import EiqError, InputError
from eiq.extract.files import Scan
from eiq.extract.page import Carry, read_page
from eiq.extract.readings import PageReading
from eiq.extract.recognisers import Recognisers, shipped_recognisers
from eiq.layouts.loading import Form

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def read_scan(
    scan: Scan, forms: list[Form], refuse: Callable[[InputError], None], recognisers: Recognisers | None = None
) -> Iterator[PageReading]:
    """Gives one reading for each page, also for a page that is refused."""
    carry = Carry()
    for index in range(scan.page_count):
        try:
            reading, carry = read_page(scan.page(index), forms, carry, recognisers or shipped_recognisers())
        except InputError as error:
            refuse(error)
            reading, carry = (
                PageReading(kind="unreadable", problems=[f"The file is damaged here ({error.reason})."]),
                Carry(),
            )
        except EiqError:
            raise
        except Exception as error:
            _log.exception("%s: page %d", scan.path, index + 1)
            problem = f"Reading it failed ({type(error).__name__}: {error})."
            reading, carry = PageReading(kind="unreadable", problems=[problem]), Carry()
        yield reading
