"""Reads a filled form's page. The order of its stages is written here."""

from collections.abc import Sequence

from eiq.extract.files.source_page import SourcePage
from eiq.extract.filled.answers import answer, is_a_speck, runs_of
from eiq.extract.filled.choices import read_choices
from eiq.extract.filled.choosing import best_fit, may_be_one, titles_of
from eiq.extract.filled.claims import Claims, take_titles_and_prose
from eiq.extract.filled.entries import EntryReader, pen_share
from eiq.extract.filled.face import Face, box_of
from eiq.extract.filled.grids import fill_table, find_table
from eiq.extract.filled.recording import Recorder
from eiq.extract.filled.remainder import take_fixed_wording, take_trimmings
from eiq.extract.filled.rereading import reread
from eiq.extract.filled.taking_apart import take_apart
from eiq.extract.filled.tying import bands_of, tie
from eiq.extract.geometry import Box
from eiq.extract.readings import PageReading, Stray
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Sheet
from eiq.layouts.blanks import Blank
from eiq.layouts.kinds import KINDS

_LOOKS_LIKE_ONE = 0.3
_MOST_STRAYS = 8


def read_filled(
    page: SourcePage, sheet: Sheet, blanks: Sequence[Blank], recognisers: Recognisers, forced: bool = False
) -> PageReading | None:
    """None if the page is none of these forms. `forced` means that a person has said which it is."""
    if not forced and not may_be_one(sheet, blanks):
        return None
    face = take_apart(page, sheet, recognisers)
    if forced:
        return _read(blanks[0], face, sheet, recognisers)
    if not any(token.word for token in face.tokens):
        return None
    top = [token for token in face.tokens if token.box.y < 0.3 * face.ink.shape[0]]
    reread(titles_of(blanks), top, face, recognisers, second=False)
    fit = best_fit(blanks, face)
    if (
        fit
        and not (fit.is_sure and fit.titled)
        and reread(
            titles_of(blanks),
            [t for t in face.tokens if t.box.y < 0.2 * face.ink.shape[0]],
            face,
            recognisers,
            second=True,
        )
    ):
        fit = best_fit(blanks, face)
    if fit and fit.is_sure:
        return _read(fit.blank, face, sheet, recognisers)
    if (fit and fit.share > (0.15 if fit.titled else 0.5)) or (fit and fit.titled and fit.blank.letter):
        problem = f"It looks like the form {fit.blank.name or fit.blank.form}, but too little of it could be read."
        return PageReading(kind="unreadable", problems=[problem], rotation=sheet.rotation)
    return None


def _read(blank: Blank, face: Face, sheet: Sheet, recognisers: Recognisers) -> PageReading:
    reading = PageReading(kind="form", form=blank.form, sections=[blank.form], rotation=sheet.rotation)
    claims = Claims(blank, face, recognisers)
    hits = take_titles_and_prose(claims)
    title = hits[0].box if hits else Box(0, 0, face.ink.shape[1], 0.1 * face.ink.shape[0])
    bands, headings = bands_of(blank, claims)
    tables = [table for band in bands for grid in band.part.tables if (table := find_table(grid, band, claims))]
    hits += headings + [hit for table in tables for hit in table.hits] + tie(bands, claims)
    hits += take_fixed_wording(claims)
    take_trimmings(hits, face)
    places = [place for band in bands for place in band.places]
    read_choices(places, face)
    for table in tables:
        fill_table(table, hits, face)
    answer(places, hits, face, blank.letter)

    entered = [token for place in places if place.question.kind != "signature" for token in place.entry]
    entered += [token for table in tables for line in table.lines for cell in line.cells.values() for token in cell]
    reader = EntryReader(face, sheet, recognisers, pen_share(entered))
    recorder = Recorder(reading, reader)
    for band in bands:
        own = [table for table in tables if table.band is band]
        if not band.part.repeats or any(place.entry or place.chosen for place in band.places):
            recorder.band(band, own, title)
    reading.problems = [problem for table in tables for problem in table.problems]
    for run in runs_of(face.free, hits, face, gap=2):
        if not is_a_speck(run, face) and not (blank.letter and pen_share(run) < 0.5):
            text = (
                " ".join(token.text for token in run)
                if all(t.word for t in run)
                else reader.read(run, KINDS["text"], []).best
            )
            year = reading.header["year"].written if blank.letter and "year" in reading.header else None
            if not year or reader.read(run, KINDS["short_year"], []).best != year.best:  # a letter repeats its year
                reading.strays.append(Stray(text=text, box=sheet.on_page(box_of(run))))
    reading.strays += [Stray(text=note.text, box=sheet.on_page(note.box)) for note in sheet.notes]
    if len(reading.strays) > _MOST_STRAYS:
        reading.problems.append("Much of what is on it fits no field.")
    return reading
