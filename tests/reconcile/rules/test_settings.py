import pytest

from eiq.errors import InputError
from eiq.reconcile.rules.settings import RuleSettings, parse_settings
from tests.reconcile.built_submissions import WHOLE, findings

TALL = WHOLE + "point /STK HEIGHT: value=9000"


def under(settings, text=TALL):
    return [(each.rule, each.severity) for each in findings(text, settings=parse_settings(settings.encode(), "r.yaml"))]


def test_a_rule_can_be_switched_off_or_given_another_severity_or_limit():
    assert under("") == [("stack-in-range", "warning")]
    assert under("stack-in-range: off") == under("stack-in-range: {most_height: 9000}") == []
    assert under("stack-in-range: error") == [("stack-in-range", "error")]
    assert under("totals-match-paths: warning", WHOLE + "totals // CO: annual=4") == [("totals-match-paths", "warning")]
    assert under("totals-match-paths: {tolerance: 1}", WHOLE + "totals // CO: annual=4") == []
    assert under("tons-match-factor:\n  tolerance: 0%", WHOLE + "factor ENG/STK NOX: value=0.940") == [
        ("tons-match-factor", "warning")
    ]


def test_the_printed_file_reads_back_and_holds_only_what_was_changed():
    changed = RuleSettings({"signed": {"severity": "off"}, "stack-in-range": {"least_diameter": 0.00001}})
    for settings in (RuleSettings(), changed):
        assert parse_settings(settings.as_file().encode(), "r.yaml") == settings


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffSigned: OFF\r\n".encode(),
        "signed: false".encode("utf-16"),
        "# °F\nrules:\n\tsigned:\n\t\tseverity: off".encode("cp1252"),
        b'{"signed": {"severity": "off"}}',
    ],
)
def test_a_file_is_understood_however_it_was_saved(text):
    assert parse_settings(text, "r.yaml").changes == {"signed": {"severity": "off"}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("large-chnage: off", "The nearest is large-change"),
        ("signed: fatal", "error, warning or off"),
        ("signed: {tolerance: 3}", 'no setting "tolerance"'),
        ("large-change: {tolerance: -1}", "a plain number from 0"),
        ("large-change: {tolerance: nan}", "a plain number"),
        ("stack-in-range: {least_height: 2000}", "above its most_height"),
        ("signed: off\nsigned: error", "given twice"),
        ("- signed", "must give each rule"),
        ("signed: {severity: [off]}", "must give each rule"),
        ("signed: [", "not valid YAML"),
        pytest.param("#" * 300_000, "is longer than", id="huge"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^r.yaml: .*{cause}"):
        parse_settings(text.encode(), "r.yaml")
