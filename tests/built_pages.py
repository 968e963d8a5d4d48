"""Pages whose readings are made up and not read, which costs nothing, for the tests of what reviewers do."""

import io
from itertools import count

from django.test import Client
from PIL import Image

from eiq.extract.readings import Candidate, Cell, Group, PageReading, Reading
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import identified_by, kind_of
from eiq.workspace.intake import grouping
from eiq.workspace.models import Inventory, Page, Record, SourceFile
from eiq.workspace.oversight import users
from eiq.workspace.safekeeping import originals
from eiq.workspace.upkeep.catching_up import up_to_date

RN = "RN100000001"
SURE = 0.99999
_serial = count()


class Print(str):
    """A value that is printed, where a plain string is written by hand."""


def _cell(name, kind, said, on_a_form):
    row = next(_serial) % 90
    box = (0.1, 0.01 * row, 0.3, 0.01 * row + 0.009)
    ink = {}
    for each in filter(None, said if isinstance(said, tuple) else [said]):
        readings = {str(each): SURE} if isinstance(each, str) else each
        candidates = [Candidate(value=value, probability=p) for value, p in readings.items()]
        reading = Reading(text=candidates[0].value, candidates=candidates, box=box)
        ink["printed" if isinstance(each, Print) else "written"] = reading
    return Cell(name=name, kind=kind, box=box, print_is="nothing" if on_a_form else "value", **ink)


def row(record, fin="", epn="", item="", **values):
    """A value is a string, readings with their probabilities, or a pair of print and writing."""

    def group(form):
        on_a_form = form != "eiq"
        names = {name: own for name, own in {"fin": fin, "epn": epn}.items() if own}
        assert all(set(names) <= (identified_by(record, field) or set(names)) for field in values)
        keys = {
            name: _cell(name, "identifier", own if on_a_form else Print(own), on_a_form) for name, own in names.items()
        }
        cells = [_cell(name, kind_of(record, name).name, said, on_a_form) for name, said in values.items()]
        assert record != "emission" or builtin_tables()["contaminants"].get(item)
        own = {"identified_by": tuple(names), "keys": keys, "cells": cells, "item": item, "added": on_a_form}
        return Group(section=form, record=record, **own)

    return group


def nox(fin, annual):
    return row("emission", fin, "STACK", "70400", annual=annual)


def page(*rows, form="eiq", stamps=()):
    return PageReading(kind="form", form=form, sections=[form], groups=[each(form) for each in rows], stamps=stamps)


def arrive(*readings, year=2011, rn=RN, paper=None):
    """One file with these readings, of blank paper unless it is given."""
    first, *rest = (paper or Image.new("L", (850, 1100), 255) for _ in readings)
    scan = io.BytesIO()
    first.save(scan, "TIFF", save_all=True, append_images=rest, compression="packbits", description=str(next(_serial)))
    scan.seek(0)
    sha256 = originals.store(scan, "built.tif")
    file = SourceFile.objects.create(sha256=sha256, name="built.tif", page_count=len(readings), state="read")
    pages = [Page(file=file, index=index) for index in range(len(readings))]
    for each, reading in zip(pages, readings, strict=True):
        each.reading = reading
        each.save()
    return up_to_date(grouping.place(pages, rn, year, "ann").pk)


def recorded(year, records, rn=RN):
    """`records` are tuples of record, FIN, EPN, item, field and value."""
    inventory = Inventory.objects.create(rn=rn, year=year)
    for parts in records:
        named = dict(zip(("record", "fin", "epn", "item", "field", "value"), parts, strict=True))
        Record.objects.create(inventory=inventory, **named)


def records_of(year, rn=RN):
    stored = Record.objects.filter(inventory__rn=rn, inventory__year=year).exclude(value="")
    return {" ".join(filter(None, each.key)): each.value for each in stored}


def signed_in(role, confidential=False, **options):
    client = Client(headers={"host": "localhost"}, **options)
    client.force_login(users.add_user(f"{role}{next(_serial)}", [role], None, confidential))
    return client
