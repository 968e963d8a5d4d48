"""Says in plain words what was found on a page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from eiq.cli.layout_check.finding import Checked, Sought
from eiq.extract.readings import PageReading

_READ_AS = {"blank": "a blank page", "attachment": "an attachment", "unreadable": "a page for a person to look at"}


def lines_on(number: int, checked: Checked, reading: PageReading) -> Iterator[str]:
    name = checked.layout.name
    read_as = _READ_AS.get(reading.kind) or f"form {reading.form}"
    yield f"Page {number} is read as {read_as}" + f", not as form {name}" * (reading.form != name) + "."
    if not checked.weight:
        yield "  Nothing that the layout describes was found on it."
        yield from (f"    {_not_found(each)}" for each in checked.every)
        return
    for section, sought in checked.sought.items():
        needed = [each for each in sought if each.boxes or not each.optional]
        found = [each for each in sought if each.boxes]
        yield f"  {'Section' if checked.layout.is_printout else 'Form'} {section}: {len(found)} of {len(needed)} found."
        yield from (f"    Found {line}" for line in _by_sort(found))
        yield from (f"    {_not_found(each)}" for each in needed if not each.boxes)
        optional = [each for each in sought if each not in needed]
        yield from (f"    Optional, and not here: {line}" for line in _by_sort(optional))
    if checked.absent:
        yield f"  Sections that are not on this page: {', '.join(checked.absent)}."
    # A column that is lacking has been named above.
    problems = dict.fromkeys([*checked.problems, *(reading.problems if reading.form in (name, "") else ())])
    yield from (f"  {problem}" for problem in problems if not problem.startswith("The column "))


def _by_sort(sought: Sequence[Sought]) -> Iterator[str]:
    sorts = defaultdict(list)
    for each in sought:
        sorts[each.sort].append(f'"{each.wordings[0]}"')
    return (f"{sort}{'s' * (len(own) > 1)} {', '.join(own)}" for sort, own in sorts.items())


def _not_found(sought: Sought) -> str:
    said = f"NOT FOUND: {sought.sort} " + " or ".join(f'"{each}"' for each in sought.wordings) + "."
    if sought.nearest and sought.nearest.is_the_wording:
        return f"{said} Those words are on the page, but out of place, or with too little of their table or section."
    return f'{said} The nearest print is "{sought.nearest.text}".' if sought.nearest else said
