import pytest

from tests.built_pages import arrive, nox, page, row, signed_in
from tests.store_support import decide, findings, value_of

pytestmark = pytest.mark.usefixtures("workspace")
MESSAGE = "The annual total of NOX is 30, but the paths sum to 12.0000."


@pytest.fixture
def packet():
    return arrive(page(row("totals", item="NOX", annual="30"), nox("A", "12")))


def test_a_finding_names_its_source_and_links_to_its_fields(packet):
    shown = signed_in("intake").get(f"/packets/{packet.pk}").text
    assert findings(packet)["totals-match-paths", "NOX annual"]["source"] in shown
    line = shown[shown.index(MESSAGE) :].split("</li>")[0]
    assert all(f'?value={value.pk}"' in line for value in packet.values.all())


def test_the_letter_is_drafted_from_open_findings_and_an_edit_is_kept(packet):
    client, address = signed_in("reviewer"), f"/packets/{packet.pk}/letter"

    def save(revision, text):
        return client.post(
            f"{address}/save", {"revision": revision, "text": text}, headers={"accept": "application/json"}
        )

    assert MESSAGE in client.get(address).text
    assert save(0, "Dear </textarea> filer").json() == {"revision": 1}
    assert save(0, "Written at the same time").status_code == 409
    decide(value_of(packet, record="totals"), "12")
    shown = client.get(address).text
    assert "Dear &lt;/textarea&gt; filer" in shown
    assert "The findings have changed" in shown
    assert MESSAGE not in client.get(f"{address}?afresh").text
