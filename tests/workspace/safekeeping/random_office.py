"""Does an office's work at random, and holds the exports against a plain model after each step.

It needs a process and a database to itself, since it commits, and restores backups.
"""

import csv
import io
import random
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

from django.db import connection

from eiq.reconcile.records import Key
from eiq.workspace.models import Packet
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.values.amending import amend
from eiq.workspace.safekeeping import backups
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.safekeeping.record_audit import faults_in_records
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years import imports
from eiq.workspace.years.export import Export
from tests.built_pages import arrive, page, row
from tests.store_support import decide, settle_and_confirm

SITES, YEARS = ("RN100000001", "RN100000002"), (2010, 2011, 2012)
PLACES = [(rn, year) for rn in SITES for year in YEARS]
RATES = [("emission", fin, "STACK", "70400", "annual") for fin in "ABC"]
KEYS = [*RATES, *(("path", fin, "STACK", "", "comment") for fin in "DE")]


@dataclass
class Model:
    """Each dict is by RN and year."""

    loaded: dict = field(default_factory=dict)
    paper: dict = field(default_factory=dict)
    """Each key has a page of its own."""
    state: dict = field(default_factory=dict)
    standing: dict = field(default_factory=dict)
    """The records of a packet that was confirmed and is open again, each with its source."""
    was_confirmed: dict = field(default_factory=dict)
    """The keys whose pages those records rest on."""
    amended: dict = field(default_factory=dict)

    def records(self, place):
        if self.state.get(place) != "confirmed":
            loaded = {key: (value, "loaded") for key, value in self.loaded.get(place, {}).items()}
            return self.standing.get(place, loaded)
        records = self.as_filed(place)
        for key, (filed, value) in self.amended.get(place, {}).items():
            if records.get(key, [None])[0] == filed:
                records[key] = value, "agency"
        return records

    def as_filed(self, place):
        layers = {"carried": self.carried(*place), "loaded": self.loaded.get(place, {}), "written": self.paper[place]}
        return {key: (value, source) for source, own in layers.items() for key, value in own.items()}

    def carried(self, rn, year):
        """A loaded year adds to those before it. A rate comes from last year or not at all."""
        known = {}
        for earlier in range(year - 1, YEARS[0] - 1, -1):
            own = self.records((rn, earlier)).items()
            known = {key: value for key, (value, _) in own if key not in RATES or earlier == year - 1} | known
            if self.state.get((rn, earlier)) == "confirmed" or (rn, earlier) in self.standing:
                break
        return known

    def open(self, place):
        if self.state.get(place) == "confirmed":
            self.standing[place] = self.records(place)
        self.state[place] = "open"

    def end_confirmation(self, place):
        self.standing.pop(place, None)
        self.was_confirmed.pop(place, None)

    def places(self, *states):
        return [place for place in PLACES if self.state.get(place) in states and self.paper[place]]

    def free_keys(self, place):
        return [key for key in KEYS if key not in self.paper.get(place, {})]


class Office:
    """Each step has its choices, of which there may be none, and does one of them in eiq and in the model."""

    def __init__(self, scratch, dice):
        self.scratch, self.dice, self.model, self.backed_up = scratch, dice, Model(), None

    def choices(self):
        model = self.model
        on_open_pages = [(place, key) for place in model.places("open") for key in model.paper[place]]
        return {
            "load": [(place,) for place in PLACES],
            "unload": [(place,) for place in model.loaded],
            "ingest": [(place, key) for place in PLACES for key in model.free_keys(place)],
            "move": [(*page, to) for page in on_open_pages for to in PLACES if page[1] in model.free_keys(to)],
            "decide": on_open_pages,
            "confirm": [(place,) for place in model.places("open")],
            "reopen": [(place,) for place in model.places("confirmed", "returned")],
            "send_back": [(place,) for place in model.places("open")],
            "withdraw": [(place,) for place in {*model.places("confirmed"), *model.standing}],
            "amend": [(place, key) for place in model.places("confirmed") for key in model.as_filed(place)],
            "back_up": [()],
            "restore": [()] * bool(self.backed_up),
        }

    def figure(self):
        return f"{self.dice.randrange(100, 999)}.5"

    def load(self, place):
        values = {key: self.figure() for key in self.dice.sample(KEYS, self.dice.randint(1, 4))}
        with (table := self.scratch / "table.csv").open("w", newline="") as file:
            header = ("rn", "year", "record", "fin", "epn", "item", "field", "value")
            csv.writer(file).writerows([header, *((*place, *key, value) for key, value in values.items())])
        imports.import_prior(table, "ann")
        self.model.loaded.setdefault(place, {}).update(values)

    def unload(self, place):
        imports.unload(place[1], place[0], "sue")
        del self.model.loaded[place]
        if standing := self.model.standing.get(place):
            self.model.standing[place] = {key: own for key, own in standing.items() if own[1] != "loaded"}

    def ingest(self, place, key):
        value = self.figure()
        arrive(page(row(*key[:4], **{key[4]: value})), rn=place[0], year=place[1])
        self.model.open(place)
        self.model.paper.setdefault(place, {})[key] = value

    def move(self, place, key, to):
        page_edits.move([value_at(place, key).page], to[0], str(to[1]), "sue")
        if key in self.model.was_confirmed.get(place, ()):
            self.model.end_confirmation(place)
        self.model.open(to)
        self.model.paper.setdefault(to, {})[key] = self.model.paper[place].pop(key)

    def decide(self, place, key):
        decide(value_at(place, key), value := self.figure(), insist=True)
        self.model.paper[place][key] = value

    def confirm(self, place):
        settle_and_confirm(packet_at(place))
        self.model.end_confirmation(place)
        self.model.state[place], self.model.was_confirmed[place] = "confirmed", set(self.model.paper[place])

    def reopen(self, place):
        lifecycle.reopen(packet_at(place).pk, "sue")
        self.model.open(place)

    def send_back(self, place):
        lifecycle.return_to_filer(packet_at(place).pk, "unsigned", "rita")
        self.model.end_confirmation(place)
        self.model.state[place] = "returned"

    def withdraw(self, place):
        lifecycle.withdraw(packet_at(place).pk, "a draft", "sue")
        self.model.end_confirmation(place)
        self.model.state[place] = "open"

    def amend(self, place, key):
        amend(packet_at(place).pk, Key(*key[:3], "", *key[3:]), value := self.figure(), "wrong unit", "sue")
        self.model.amended.setdefault(place, {})[key] = self.model.as_filed(place)[key][0], value

    def back_up(self):
        assert backups.back_up(self.scratch / "backup.zip")[1] == []
        self.backed_up = deepcopy(self.model)

    def restore(self):
        lose_the_database()
        backups.restore(self.scratch / "backup.zip")
        self.model, self.backed_up = self.backed_up, None

    def check(self):
        text = b"".join(Export(None, sources=True).chunks("csv")).decode()
        named = ("rn", "year", "record", "fin", "epn", "item", "field", "value", "origin")
        exported = Counter(tuple(each[name] for name in named) for each in csv.DictReader(io.StringIO(text)))
        meant = Counter(
            (rn, str(year), *key, *own) for rn, year in PLACES for key, own in self.model.records((rn, year)).items()
        )
        assert exported == meant, f"too many: {list(exported - meant)}\nlost: {list(meant - exported)}"
        assert not (found := list(faults_in_records())), found


def packet_at(place):
    return Packet.objects.get(rn=place[0], year=place[1])


def value_at(place, key):
    return up_to_date(packet_at(place).pk).values.get(role="field", record=key[0], fin=key[1], field=key[4])


def lose_the_database():
    if connection.vendor == "postgresql":
        connection.cursor().execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    else:
        connection.close()
        Path(connection.settings_dict["NAME"]).unlink()


def work(scratch, seed, steps):
    """Prints each step before it is done, and goes on until it has done every sort."""
    office = Office(scratch, dice := random.Random(seed))
    often = {"ingest": 12, "confirm": 20, "back_up": 2, "restore": 4, "send_back": 3}
    done = Counter()
    while done.total() < steps or done.keys() != office.choices().keys():
        choices = {name: own for name, own in office.choices().items() if own}
        (name,) = dice.choices(list(choices), [often.get(name, 6) for name in choices])
        print(name, *(chosen := dice.choice(sorted(choices[name]))), flush=True)
        getattr(office, name)(*chosen)
        office.check()
        done[name] += 1
    assert not (found := list(faults())), found
