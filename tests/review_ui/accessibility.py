"""axe-core's serious and critical findings on a page."""

from axe_playwright_python.base import AXE_SCRIPT

# A rule has one impact, so the lesser rules need not run.
_RUN = """async () => {
    const lesser = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
    const rules = Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }]));
    const { violations } = await axe.run({ rules, reporter: "no-passes", selectors: false });
    return violations.map(({ id, nodes }) => [id, nodes[0].html]);
}"""


def serious_findings(page):
    page.evaluate(f"{AXE_SCRIPT}\n;0")
    return page.evaluate(_RUN)
