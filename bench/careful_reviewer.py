"""A reviewer who knows what the paper says, and puts a packet right with only what the screen offers."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from playwright.sync_api import Page
from rapidfuzz.distance import Prefix

from eiq.layouts.kinds import Kind
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key, kind_of
from eiq.review_ui.wording import owner_name, value_name

_MOST_STEPS_A_PAGE = 150
_NO_FIELDS = ("This page", "Names to check", "Stray marks")
_CELLS = """() => {
    const frame = document.getElementById("sheet").getBoundingClientRect();
    return [...document.querySelectorAll("#sheet td[id]")].map((cell) => ({
        id: cell.id,
        block: cell.closest("table").ariaLabel,
        name: cell.dataset.name,
        text: cell.firstChild.textContent,
        looks: [...cell.classList],
        in_sight: cell.getBoundingClientRect().top > frame.top + 40
            && cell.getBoundingClientRect().bottom < frame.bottom,
    }));
}"""
_OFFERS = """() => [...document.querySelectorAll("#choices button")].map(
    (offer) => [offer.querySelector("kbd").textContent, offer.querySelector("strong").textContent])"""


class Truth(NamedTuple):
    key: Key
    value: str
    page: int


class Cell(NamedTuple):
    id: str
    block: str
    name: str
    text: str
    looks: list[str]
    in_sight: bool


@dataclass
class Reviewer:
    """It never makes a slip. A chord counts as one key, and so does each turn of the wheel to bring a cell in sight."""

    screen: Page
    truths: list[Truth]
    one_by_one: bool = False
    """It answers each doubt by itself, and never accepts several at once."""
    spent: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        contaminants = builtin_tables()["contaminants"]
        self._by_name = {(owner_name(each.key), value_name(each.key, contaminants)): each for each in self.truths}
        self._looked_over: set[int] = set()

    def review(self) -> None:
        """Looks over every page, with a doubt or without, and goes on until no doubt is left."""
        self._wait()
        count = int(self.screen.inner_text("#page-name strong").split()[-1])
        for _ in range(_MOST_STEPS_A_PAGE * count):
            if self._mend_something():
                continue
            self._looked_over.add(self._position)
            if any("doubt" in cell.looks for cell in self._cells()):
                self._settle_doubts()
            elif unseen := sorted(set(range(1, count + 1)) - self._looked_over):
                self._press("PageDown" if unseen[0] > self._position else "PageUp")
            elif self._is_done():
                return
            else:
                self._press("]")
        raise RuntimeError(f"the review does not end; the screen says: {self.screen.inner_text('.card-space')}")

    @property
    def _position(self) -> int:
        return int(self.screen.inner_text("#page-name strong").split()[1])

    def _cells(self) -> list[Cell]:
        return [Cell(**each) for each in self.screen.evaluate(_CELLS)]

    def _is_done(self) -> bool:
        self.screen.wait_for_selector("#finished-title:not(:text('still being'))", state="attached")
        return self.screen.inner_text("#remaining").startswith("0 ")

    def _right_value(self, cell: Cell) -> str | None:
        """None if the cell needs no mending."""
        if cell.block in _NO_FIELDS or "removed" in cell.looks:
            return None
        truth = self._by_name.get((cell.block, cell.name))
        if truth is None:  # the truth does not list the link from a path to its control device
            return "" if cell.text and not cell.name.startswith("Primary") else None
        is_junk = cell.text.endswith("?")
        return truth.value if is_junk or not _kind(truth).same(cell.text, truth.value) else None

    def _mend_something(self) -> bool:
        cells = self._cells()
        wrong = [(cell, right) for cell in cells if (right := self._right_value(cell)) is not None]
        if wrong:
            self._mend(*next((each for each in wrong if "cursor" in each[0].looks), wrong[0]))
            return True
        shown = {(cell.block, cell.name) for cell in cells}
        for name, truth in self._by_name.items():
            if truth.page == self._position and truth.value and name not in shown and name[0] in _blocks(cells):
                self._add_row(truth, cells)
                return True
        return False

    def _mend(self, cell: Cell, right: str) -> None:
        if "cursor" not in cell.looks:
            self._click(cell)
        truth = self._by_name.get((cell.block, cell.name))
        offers: Mapping[str, str] = dict(self.screen.evaluate(_OFFERS))
        fitting = (key for key, text in offers.items() if truth and _kind(truth).same(text, right or "empty"))
        if key := next(fitting, None):
            self._press(key)
        else:
            self._type(right)
        if "Enter" in self.screen.inner_text("#problem"):
            self._press("Enter")

    def _type(self, right: str) -> None:
        """Over the whole value, or only over its end where that is shorter."""
        shown = self.screen.input_value("#text")
        kept = Prefix.similarity(shown, right)
        at_the_end = ["End", *["Backspace"] * (len(shown) - kept), *right[kept:]]
        for key in min(list(right) or ["Delete"], at_the_end, key=len):
            self.screen.keyboard.type(key) if len(key) == 1 else self.screen.keyboard.press(key)
            self.spent["keys"] += 1
        self._press("Enter")

    def _add_row(self, truth: Truth, cells: list[Cell]) -> None:
        block = owner_name(truth.key)
        self._click(next(cell for cell in cells if cell.block == block))
        self.screen.get_by_role("button", name="Add a row").click()
        self.screen.keyboard.type(truth.key.item)
        self.spent.update(clicks=1, keys=len(truth.key.item))
        self.screen.keyboard.press("Enter")
        self.screen.wait_for_selector("dialog[open]", state="detached")
        self._wait("keys")

    def _settle_doubts(self) -> None:
        """Every value on the page is right by now."""
        doubts = [cell for cell in self._cells() if "doubt" in cell.looks]
        fields = [cell for cell in doubts if cell.block not in ("This page", "Stray marks")]
        if not any({"cursor", "touched"} & set(cell.looks) for cell in doubts):
            self._press("]")
        elif self.one_by_one:
            self._press("Enter")
        elif sum(cell.in_sight for cell in fields) > 1:
            self._press("Control+Enter")
            if "No doubt in sight" in self.screen.inner_text("#problem"):  # these must be answered one by one
                self._press("Enter")
        elif not fields and sum(cell.block == "Stray marks" for cell in doubts) > 1:
            self._press("Alt+m")
        else:
            self._press("Enter")
        if "Enter" in self.screen.inner_text("#problem"):
            self._press("Enter")

    def _click(self, cell: Cell) -> None:
        self.spent["scrolls"] += not cell.in_sight
        self.screen.locator(f"#{cell.id}").evaluate("(cell) => cell.scrollIntoView({ block: 'center' })")
        self.screen.click(f"#{cell.id}")
        self._wait("clicks")

    def _press(self, key: str) -> None:
        self.screen.keyboard.press(key)
        self._wait("keys")

    def _wait(self, after: str = "") -> None:
        self.spent.update([after] if after else [])
        self.screen.wait_for_selector('#desk[aria-busy="false"]')


def _kind(truth: Truth) -> Kind:
    return kind_of(truth.key.record, truth.key.field)


def _blocks(cells: list[Cell]) -> set[str]:
    return {cell.block for cell in cells}
