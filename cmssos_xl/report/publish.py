"""Writes a solve's reports to disk."""

import contextlib
from collections.abc import Collection, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ..files import save
from ..model.settings import Settings
from ..results.reading import Reading
from ..results.solved import Solved
from ..results.studies import Quote
from ..wording import Wording
from .calendar_file import PRODUCT, CalendarFiles
from .drafts import MAILER, draft, pages_of
from .hand_outs import (
    PAGE_KINDS,
    READERS,
    HandOut,
    file_names,
    hand_outs,
)
from .plan_view import page_context, plan_context
from .quotation import quotation_context
from .render import Context, Renderer
from .study_views import quotes_context

GENERATOR = b'<meta name="generator" content="cmssos">'


class Published(NamedTuple):
    """The files that were written, and what to tell the planner."""

    report: Path
    hand_outs: list[Path]
    notes: list[str]


def _renderer_for(settings: Settings, home: Path) -> Renderer:
    """Return the renderer with the firm's own templates, if it has any. `home` is the workbook's folder."""
    return Renderer(home / Path(settings.report_templates).expanduser() if settings.report_templates else None)


def publish_plan(solved: Solved, path: Path, home: Path, identity: str) -> Published:
    """Write the report, and any hand-outs."""
    settings = solved.reading.settings
    renderer = _renderer_for(settings, home)
    folder = path.with_name(f"{path.stem}-hand-outs")
    template = "plan.html.j2" if solved.has_orders else "no_plan.html.j2"
    saved = [save(path, renderer.render(template, plan_context(solved)))]
    roles = READERS.get(settings.hand_outs, ())
    if files := _files(solved, list(hand_outs(solved, roles)), renderer, folder, identity):
        for role in roles:
            _remove_earlier(folder, PAGE_KINDS[role])
    for name, content in files.items():
        written = save(folder / name, content)
        saved += [written] * name.endswith(".html")
    notes = renderer.notes + [file.note for file in saved if file.note]
    return Published(saved[0].path, [file.path for file in saved[1:]], notes)


def publish_quotes(quotes: Sequence[Quote], name: str, reading: Reading, path: Path, home: Path) -> Published:
    """Write the planner's report, and for each enquiry that has options, a quotation to send."""
    assert reading.problem
    report = publish_study("quotes.html.j2", quotes_context(quotes, reading), name, reading, path, home)
    renderer = _renderer_for(reading.settings, home)
    words = reading.words
    now = datetime.now()
    saved = []
    names = file_names("quotation", (order.name for order in reading.problem.enquiries))
    answered = {quote.enquiry.name for quote in quotes}
    still_open = [file_name for name, file_name in names.items() if name not in answered]
    _remove_earlier(path.with_name(f"{path.stem}-hand-outs"), "quotation", keep=still_open)
    for quote in (quote for quote in quotes if quote.options and reading.settings.margin is not None):
        context = quotation_context(reading.problem, quote, words, now) | _letterhead(reading.settings, words, now)
        target = path.with_name(f"{path.stem}-hand-outs") / names[quote.enquiry.name]
        saved.append(save(target, renderer.render("quotation.html.j2", context)))
    notes = dict.fromkeys([*report.notes, *renderer.notes, *(file.note for file in saved if file.note)])
    return Published(report.report, [file.path for file in saved], list(notes))


def publish_study(template: str, context: Context, name: str, reading: Reading, path: Path, home: Path) -> Published:
    """Write one report, from this template."""
    renderer = _renderer_for(reading.settings, home)
    saved = save(path, renderer.render(template, page_context(name, reading, datetime.now()) | context))
    return Published(saved.path, [], renderer.notes + [saved.note] * bool(saved.note))


def publish_drafts(solved: Solved, path: Path, home: Path, identity: str) -> tuple[list[tuple[str, Path]], list[str]]:
    """Write a mail draft for each party that has a call, in place of earlier ones. Returns them, and notes."""
    assert solved.changes
    settings = solved.reading.settings
    renderer = _renderer_for(settings, home)
    pages = list(hand_outs(solved, {party.role for party in solved.changes.parties}))
    own_pages = [(party, pages_of(solved, party, pages)) for party in solved.changes.parties]
    needed = [page for _, own in own_pages for page in own]
    files = _files(solved, needed, renderer, path.with_name(f"{path.stem}-hand-outs"), identity)
    folder = path.with_name(f"{path.stem}-drafts")
    for earlier in folder.glob("*.eml"):
        with contextlib.suppress(OSError):
            if MAILER.encode() in earlier.read_bytes():
                earlier.unlink()
    names = file_names("to", (f"{party.role} {party.name}" for party, _ in own_pages))
    written = []
    for party, own in own_pages:
        stems = {Path(page.file_name).stem for page in own}
        attached = {name: content for name, content in files.items() if Path(name).stem in stems}
        target = (folder / names[f"{party.role} {party.name}"]).with_suffix(".eml")
        written.append((party.name, save(target, draft(party, settings.our_name or "", attached)).path))
    return written, renderer.notes


def _files(solved: Solved, pages: list[HandOut], renderer: Renderer, folder: Path, identity: str) -> dict[str, bytes]:
    """Return the pages and the firms' calendar files, by name.

    A calendar file also cancels the events that its predecessor in `folder` had, and that the plan no longer has.
    """
    paper = _letterhead(solved.reading.settings, solved.words, solved.when)
    found = {page.file_name: renderer.render(page.template, page.context | paper) for page in pages}
    problem = solved.reading.problem
    contexts = {Path(page.file_name).stem: page.context for page in pages if page.role == "sme"}
    if problem and problem.calendar and contexts:
        earlier = _calendar_files(folder)
        workbook = problem.agreement.identity or identity
        files = CalendarFiles(problem.calendar, solved.words, solved.when, workbook, problem.settings.time_zone)
        for stem in {**earlier, **contexts}:
            work, cancelled = (contexts.get(stem, {}).get(part, ()) for part in ("items", "cancelled"))
            if content := files.file(work, cancelled, earlier.get(stem, b""), problem.today):
                found[f"{stem}.ics"] = content
    return found


def _letterhead(settings: Settings, words: Wording, when: datetime) -> Context:
    """Return what every page that is sent out has."""
    return {"words": words, "solved_at": when, "our_name": settings.our_name, "our_address": settings.our_address}


def _calendar_files(folder: Path) -> dict[str, bytes]:
    found = {}
    for path in folder.glob("sme-*.ics"):
        with contextlib.suppress(OSError):
            if PRODUCT.encode() in (content := path.read_bytes()):
                found[path.stem] = content
    return found


def _remove_earlier(folder: Path, kind: str, keep: Collection[str] = ()) -> None:
    """Remove the hand-outs that new ones replace, so that nobody mails one from an earlier plan.

    Other files are not ours.
    """
    for path in [*folder.glob(f"{kind}-*.html"), *folder.glob(f"{kind}-*.ics")]:
        with contextlib.suppress(OSError):
            if path.name not in keep and (GENERATOR in (content := path.read_bytes()) or PRODUCT.encode() in content):
                path.unlink()
