"""Import: merges CSV and Excel files into the input sheets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..findings import Finding, Findings, Refusal, listed, quoted
from ..imports.choices import Choices, memory_page, remembered, signature
from ..imports.files import read_file
from ..imports.lines import Line, read_lines
from ..imports.merging import EFFECTS, Merger
from ..imports.orders import merge_orders, missing_orders
from ..imports.products import merge_bill, merge_routings
from ..imports.recognise import Layout, Unknown, recognise
from ..imports.tables import BOM, KEYS, ROUTINGS, TABLES, spelling
from ..results.json_form import envelope
from ..text import heading_key, key
from ..wording import counted
from ..workbook.cells.numbers import currency_in, may_be_one_currency
from ..workbook.cells.sheets import find_inputs
from ..workbook.read.problem import read_book
from ..workbook.read.session import Session
from ..workbook.rows.editor import edits_of
from ..xlsx.edits import Edit
from ..xlsx.grid import Source
from ..xlsx.preview import EditedSource
from .output import Output, edited
from .planning_book import PlanningBook
from .requests import may_decline
from .upgrading import upgrades_the_book

COUNTS = ("added", "changed", "unchanged", "missing", "skipped")
MERGERS = {"Orders": merge_orders, ROUTINGS: merge_routings, BOM: merge_bill}
MUST_BE_KNOWN = {"Structure.Product", "Services.Service", "Orders.Order"}
"""The names that a row may not make up. Places, firms and operations may be new."""
MOST_CHANGES_SHOWN, MOST_PROBLEMS_SHOWN = 12, 5


@may_decline
@upgrades_the_book
def import_files(book: PlanningBook, files: Sequence[Path], said: Choices, *, dry_run: bool = False) -> Output:
    """Merge all of the files, or where any has an error, none."""
    findings = Findings()
    try:
        source, merger, currency = _open(book, findings)
        memory = remembered(source)
        notes: list[str] = []
        layouts = [layout for path in files for layout in _layouts(path, said, memory, findings, notes)]
        _check_options(said, layouts)
    except Refusal as refusal:
        return _refused([refusal.finding])
    for layout in sorted(layouts, key=lambda layout: list(KEYS).index(layout.table)):
        notes += _merge(merger, layout, currency)
    _check_names(merger)
    if findings.errors:
        return _refused(findings.all())

    missing = []
    if any(layout.table == "Orders" for layout in layouts):
        missing = missing_orders(merger)
    if missing:
        notes.append(f"Not in the file, and left in Orders: {listed(missing, most=20)}. Delete any that is cancelled.")
    counts = dict.fromkeys(COUNTS, 0) | Counter[str](merger.effects.values()) | {"missing": len(missing)}
    edits = edits_of(*(sheet.editor for sheet in merger.values()))
    chosen = {signature(set(map(spelling, layout.titles.values()))): layout.choices for layout in layouts}
    kept = {headers: choices for headers, choices in (memory | chosen).items() if choices != Choices()}
    record = []
    if kept != memory:
        record = [memory_page(kept)]
    warnings = [*findings.all(), *_still_to_mend(book, source, edits)]
    notes += ["This was a dry run, so nothing was changed."] * dry_run
    output = edited("imported", notes, source, edits, warnings, record)
    found = envelope("done", output.findings, lines=notes, **counts)
    return replace(output, json=lambda: found, **({"edits": (), "record": (), "pages": list} if dry_run else {}))  # type: ignore[arg-type]


def _refused(findings: Sequence[Finding]) -> Output:
    lines = ["Nothing was imported."]
    found = envelope("invalid", findings, lines=lines, **dict.fromkeys(COUNTS, 0))
    return Output("refused", "invalid", lines, findings, lambda: found)


def _open(book: PlanningBook, findings: Findings) -> tuple[Source, Merger, str]:
    """Open the workbook for an import. The workbook may be far from complete, as long as its tables can be found."""
    if isinstance(book.source, Refusal):
        raise book.source
    layout = Findings()
    inputs = find_inputs(book.source, layout, ("Scenarios", "Sweeps"), book.changes)
    if layout.errors:
        first = layout.all()[0]
        raise Refusal(f"Mend the workbook first. {first.message}", first.sheet, first.cell)
    session = Session.begin(inputs, book.changes, Findings())
    return book.source, Merger(inputs, session.context, findings), session.settings.currency


def _layouts(
    path: Path, said: Choices, memory: dict[str, Choices], findings: Findings, notes: list[str]
) -> list[Layout]:
    found = []
    unknown = []
    for file in read_file(path):
        try:
            found.append(recognise(file, said, memory, findings))
        except Unknown as refusal:
            unknown.append(refusal)
    if not found:
        raise unknown[0]
    notes += [f"{refusal.finding.sheet}: left out, as it is no table that is known." for refusal in unknown]
    return found


def _check_options(said: Choices, layouts: list[Layout]) -> None:
    titles = {spelling(title): title for layout in layouts for title in layout.titles.values()}
    for header in (header for header in (*said.columns, *said.where) if header not in titles):
        raise Refusal(f"No file has a column {quoted(header)}.{Findings().suggest(header, titles.values())}")


def _merge(merger: Merger, layout: Layout, currency: str) -> list[str]:
    """Merge one file, and return what to say of it."""
    name = layout.file.grid.name
    if layout.table == "Distances" and merger.inputs.matrix:
        merger.findings.error(layout.header("From"), "The workbook's Distances are a matrix, which takes no rows.")
        return []
    notes: list[str] = []
    lines = read_lines(layout, merger.context, merger.findings, notes)
    _warn_of_another_currency(merger, layout, lines, currency)
    if layout.table in MERGERS:
        MERGERS[layout.table](merger, lines, notes)
    else:
        for line in (line for line in lines if line.is_wanted):
            merger.merge(layout.table, line)
    for line in lines:
        merger.count(line, "skipped")
    counts = Counter(effect for (file, _), effect in merger.effects.items() if file == name)
    totals = ", ".join(f"{counts[effect]:,} {effect}" for effect in reversed(EFFECTS) if counts[effect])
    changes = [change for sheet in merger.values() for change in sheet.changes]
    for sheet in merger.values():
        sheet.changes.clear()
    more = len(changes) - MOST_CHANGES_SHOWN
    changes = changes[:MOST_CHANGES_SHOWN] + [f"And {counted(more, 'more cell')}."] * (more > 0)
    return [
        f"{name}, as {layout.table}: {totals or 'no rows'}.",
        *(f"  {note}" for note in [*changes, *_how_read(layout), *notes]),
    ]


def _how_read(layout: Layout) -> list[str]:
    titles = layout.titles
    renamed = [
        f"{quoted(titles[column])} as {name}"
        for name, column in layout.columns.items()
        if not heading_key(titles[column]).startswith(heading_key(name))
    ]
    used = {*layout.columns.values(), *(c for c, title in titles.items() if spelling(title) in layout.choices.where)}
    unread = [quoted(title) for column, title in titles.items() if column not in used]
    notes = [f"Read {listed(renamed, most=20)}."] * bool(renamed)
    notes += [f"Left out the column{'s' * (len(unread) > 1)} {listed(unread, most=20)}."] * bool(unread)
    texts = (value for cells in layout.file.grid.rows.values() for value in cells.values())
    if layout.file.encoding and (sample := next((text for text in map(str, texts) if not text.isascii()), None)):
        notes.append(f"The file does not say its alphabet. If {quoted(sample)} looks wrong, save it as CSV UTF-8.")
    return notes


def _warn_of_another_currency(merger: Merger, layout: Layout, lines: list[Line], currency: str) -> None:
    ours = currency_in(currency)
    for name in (name for name in layout.columns if layout.headings[name].field.unit == "money"):
        unit = layout.header(name)._replace(value=layout.headings[name].unit.upper())
        for cell in (unit, *(line.at(name) for line in lines if name in line.values)):
            theirs = None
            if isinstance(cell.value, str):
                theirs = currency_in(cell.value)
            if theirs and ours and not may_be_one_currency(theirs, ours):
                advice = f"Nothing is converted. If all prices are, set Currency to {theirs}."
                merger.findings.warn(cell, f"{name} is in {theirs}, but results will show {currency}. {advice}")
                break


def _check_names(merger: Merger) -> None:
    """A name that its sheet lacks is an error, unless that sheet is still to be filled."""
    for sheet in list(merger.values()):
        for field in (field for field in TABLES[sheet.name].columns if field.names_from in MUST_BE_KNOWN):
            written = [entry for entry in sheet.entries.values() if field.name in entry.written]
            home, column = field.names_from.split(".")
            if written:
                known = merger[home].names(column)
            else:
                known = set()
            if known and sheet.name == "Busy":
                known |= merger["Services"].names("SME") | merger["SMEs"].names("SME")
            for entry in (entry for entry in written if known and key(entry.text(field.name)) not in known):
                assert entry.line
                typed = entry.text(field.name)
                spelt = (other.text(column) for other in merger[home].entries.values())
                advice = merger.findings.suggest(typed, spelt) or " Add it there first, or import it with this file."
                merger.findings.error(entry.line.at(field.name), f"{quoted(typed)} is not in {home}.{advice}")


def _still_to_mend(book: PlanningBook, source: Source, edits: Sequence[Edit]) -> list[Finding]:
    """Return the first errors that a Solve would now meet, as warnings."""
    if edits:
        findings = read_book(EditedSource(source, edits), book.changes).findings
    else:
        findings = ()
    firsts: dict[str, Finding] = {}
    for finding in (finding for finding in findings if finding.severity == "error"):
        firsts.setdefault(finding.message, finding)
    errors = list(firsts.values())[:MOST_PROBLEMS_SHOWN]
    return [replace(error, severity="warning", message=f"Before you solve: {error.message}") for error in errors]
