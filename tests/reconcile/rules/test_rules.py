import csv
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eiq.reconcile.records import Key
from eiq.reconcile.rules.checking import RULES, check
from eiq.reconcile.rules.settings import RuleSettings
from eiq.reconcile.submissions.prior import load_prior
from eiq.reconcile.submissions.submission import Entry, Paper, Submission
from eiq.reconcile.submissions.totals import counted_as
from tests.reconcile.built_submissions import (
    EIQ,
    FIRST_INVENTORY,
    INSIGNIFICANT,
    LAST_YEAR,
    NEW_PATH,
    TABLES,
    WHOLE,
    findings,
    records,
    submission,
)
from tests.reconcile.rules.cases import certifying, emissions, equipment, facilities, recomputing, structure
from tests.reconcile.rules.cases.common import FLARED, FUEL
from tests.reconcile.rules.cases.equipment import FLARE
from tests.reconcile.rules.cases.recomputing import CAPACITY, SECOND_STACK, THREE_FACTORS
from tests.support import shared

TOPICS = (certifying, emissions, equipment, facilities, recomputing, structure)
CASES = {name: cases for topic in TOPICS for name, cases in topic.CASES.items()}
EVERYTHING = "\n".join(
    [
        EIQ,
        FLARE,
        *FLARED,
        *SECOND_STACK,
        *THREE_FACTORS,
        CAPACITY + "50",
        "point /VENT DIAMETER: value=3",
        FUEL + "quantity=400, units=MMscf, heat_value=1020 Btu/scf",
    ]
)
EACH_CASE = [pytest.param(name, case, id=f"{name}-{n}") for name, own in CASES.items() for n, case in enumerate(own)]
seeded = settings(derandomize=True, deadline=None, max_examples=40)


def alone(name):
    """With other rules on, a warning may become part of one of their findings."""
    return RuleSettings({other: {"severity": "off"} for other in RULES if other != name})


def of(rule, text, last_year=LAST_YEAR, **more):
    return [finding for finding in findings(text, last_year, **more) if finding.rule == rule]


@pytest.mark.parametrize(
    ("text", "last_year"),
    [
        (WHOLE, LAST_YEAR),
        (WHOLE, None),
        (WHOLE + NEW_PATH, LAST_YEAR),
        (FIRST_INVENTORY, None),
        (INSIGNIFICANT, LAST_YEAR),
    ],
    ids=["update", "no prior", "new path", "first inventory", "insignificant change"],
)
def test_a_correct_packet_has_no_findings(text, last_year):
    assert findings(text, last_year) == []


@pytest.mark.parametrize(("name", "case"), EACH_CASE)
def test_case(name, case):
    found = of(name, case.text, case.last_year, envelope=case.envelope, settings=alone(name))
    assert [finding.severity for finding in found] == [case.severity] * bool(case.severity), found
    for finding in found:
        assert case.words in finding.message
        assert finding.source == RULES[name].source


def test_every_rule_has_a_case_that_passes_and_one_that_fails_at_its_severity():
    severities = {name: {case.severity for case in cases} for name, cases in CASES.items()}
    assert [name for name, rule in RULES.items() if not severities.get(name, set()) >= {"", rule.severity}] == []


def test_the_docs_list_each_rule_as_the_code_has_it():
    lines = (Path(__file__).parents[3] / "docs/rules.md").read_text("utf-8").splitlines()
    listed = [line for line in lines if re.match(r"\| `[a-z0-9-]+` \| (error|warning) \|", line)]
    paper = {True: " *Needs paper.*", False: ""}
    rows = [f"| `{r.name}` | {r.severity} | {r.summary}{paper[r.needs_paper]} | {r.source} |" for r in RULES.values()]
    assert listed == rows
    limits = [(r.name, name, limit) for r in RULES.values() for name, limit in r.limits.items()]
    assert {f"| `{rule}` | `{name}` | {own.default:g} | {own.described} |" for rule, name, own in limits} <= set(lines)


def test_each_cited_heading_is_in_its_chapter():
    text = shared("reference/guidelines-2012.txt").read_text("utf-8")
    chapters = dict(zip(*[iter(re.split(r"\nCHAPTER (\d)—|\nAPPENDIX A—", text)[1:])] * 2, strict=True))
    cited = {pair for rule in RULES.values() for pair in re.findall(r"Chapter (\d), ([^;]+)", rule.source)}
    for chapter, headings in cited:
        for heading in [headings] if f"\n{headings}\n" in chapters[chapter] else headings.split(", and ", 1):
            assert re.search(rf"^{re.escape(heading)}($|\. )", chapters[chapter], re.MULTILINE), (chapter, heading)


@pytest.mark.parametrize(
    ("code", "pollutants"),
    [
        ("70401", "NOX"),
        ("70403", ""),
        ("52420", "VOC"),
        ("54020", ""),
        ("10000", ""),
        ("14310", "PB"),
        ("24310", "PM10"),
        ("58000", "VOC"),
        ("58050", "PB"),
    ],
)
def test_what_each_contaminant_counts_towards(code, pollutants):
    assert counted_as(code, TABLES["contaminants"]) == tuple(pollutants.split())


@seeded
@given(st.lists(st.decimals(0, 9999, places=4), min_size=1, max_size=6))
def test_totals_must_match_to_four_decimals(rates):
    paths = "".join(f"emission F{n}/E 90300: annual={rate}\n" for n, rate in enumerate(rates))
    assert of("totals-match-paths", f"{EIQ}{paths}totals // CO: annual={sum(rates)}") == []
    (finding,) = of("totals-match-paths", f"{EIQ}{paths}totals // CO: annual={sum(rates) + Decimal('0.0001')}")
    assert (finding.severity, len(finding.fields)) == ("error", 1 + sum(map(bool, rates)))


@seeded
@given(st.tuples(*[st.decimals(0, 3, places=1)] * 3))
def test_particulates_pass_exactly_when_they_are_in_order(tons):
    lines = "".join(
        f"emission ENG/STK {code}: annual={own}\n" for code, own in zip((39999, 20000, 10000), tons, strict=True)
    )
    assert bool(of("pm-order", EIQ + lines)) == (list(tons) != sorted(tons))


@seeded
@given(st.data())
def test_no_value_however_odd_stops_the_rules(data):
    sent = submission(data.draw(st.sampled_from([EIQ + NEW_PATH, INSIGNIFICANT, FIRST_INVENTORY, EVERYTHING])))
    odd = st.sampled_from(
        ["", "0", "-1", "?", "1E9", "9" * 40, "9" * 400, "0." + "0" * 40 + "1", "N", "٣", "{0}", "2011"]
    )
    rng, values = data.draw(st.randoms(use_true_random=True)), data.draw(st.lists(odd, min_size=1, max_size=3))
    rng.seed(data.draw(st.integers()))
    entries = [each._replace(value=rng.choice(values)) if rng.random() < 0.5 else each for each in sent.entries]
    last_year = data.draw(st.sampled_from([None, sent.last_year, dict.fromkeys(sent.last_year, values[0])]))
    found = check(Submission(data.draw(st.sampled_from([None, 2011])), entries, sent.pages, last_year), TABLES)
    assert all(finding.message.endswith(".") for finding in found)


BORDER_TOWNS = {
    "Texline": "362240 1030125",
    "Follett": "362600 1000825",
    "Burkburnett": "340555 983415",
    "Texarkana": "332530 940250",
    "Orange": "300535 934410",
    "Sabine Pass": "294400 935340",
    "Port Isabel": "260425 971230",
    "Progreso": "260530 975725",
    "Roma": "262420 990055",
    "Laredo": "273020 993025",
    "Eagle Pass": "284235 1003000",
    "Del Rio": "292145 1005350",
    "Lajitas": "291540 1034635",
    "Presidio": "293340 1042220",
    "Fort Hancock": "311755 1055040",
    "Anthony": "315955 1063620",
}
NEIGHBOURS = {
    "Shreveport": "323130 934500",
    "Lawton": "343615 982345",
    "Roswell": "332340 1043125",
    "Monterrey": "254110 1001900",
}


def test_the_outline_of_texas_takes_in_its_border_towns_and_no_more():
    places = {
        town: "site: latitude={}, longitude={}".format(*at.split()) for town, at in (BORDER_TOWNS | NEIGHBOURS).items()
    }
    assert [town for town, line in places.items() if of("coordinates-in-texas", EIQ + line)] == list(NEIGHBOURS)


def test_a_leap_year_has_a_day_more():
    assert of("in-range", EIQ + "site: annual_hours=8784", year=2012) == []


@pytest.mark.parametrize(("name", "case"), [each for each in EACH_CASE if each.values[1].severity])
def test_no_finding_gives_away_a_value_of_a_confidential_page(name, case):
    """With every page confidential, a message may hold nothing that the packet says and last year's records do not."""
    sent = submission(case.text, case.last_year)
    pages = {number: Paper(paper.form, [*paper.stamps, "CONFIDENTIAL"]) for number, paper in sent.pages.items()}
    public = f"{case.last_year} {RULES[name].summary} {' '.join(map(str, range(10)))}"
    said = {
        word for entry in sent.entries for word in (entry.value, *entry.key[1:5]) if word[1:] and word not in public
    }
    loaded = records(case.text) if case.envelope and case.envelope.is_a_table else {}
    found = check(
        Submission(2011, sent.entries, pages, sent.last_year, loaded=loaded), TABLES, alone(name), case.envelope
    )
    assert found
    for finding in found:
        assert [word for word in said if word in finding.message + finding.subject] == []
        assert {entry.key for entry in sent.entries}.isdisjoint(finding.fields)


def test_a_sum_that_a_confidential_value_is_part_of_is_left_out():
    (finding,) = of("totals-match-paths", EIQ + "# path-emissions CONFIDENTIAL\nemission ENG/STK 70401: annual=7.77")
    assert "page 2" in finding.message
    assert "7.77" not in finding.message


def test_paper_of_another_agency_is_not_judged():
    assert findings("# field-log\nsample: salinity=6.02") == []


def test_the_projection_library_is_loaded_only_when_needed():
    probe = "import sys, eiq.reconcile.packets; sys.exit('pyproj' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe], check=False).returncode == 0


def test_the_shared_packets_have_only_the_errors_that_their_filers_made():
    errors = []
    for folder in sorted(shared("packets").iterdir()):
        truth = list(csv.DictReader((folder / "truth.csv").read_text("utf-8").splitlines()))
        entries = [Entry(Key(*map(row.get, Key._fields)), row["value"], 1) for row in truth]
        year = int(truth[0]["year"])
        last_year = load_prior(folder / "prior.csv").before(truth[0]["rn"], year)
        found = check(Submission(year, entries, {1: Paper("eiq")}, last_year), TABLES)
        errors += [f"{folder.name[:2]} {finding.subject}" for finding in found if finding.severity == "error"]
    slips = ["01 NOX annual", "06 VOC annual", "09 VOC annual", "10 NOX annual", "11 VOC annual"]
    assert sorted(errors) == sorted([*slips, "02 smss", "11 smss"])
