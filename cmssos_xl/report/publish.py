"""Writes a solve's reports to disk."""

import contextlib
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ..files import save
from ..model.settings import Settings
from ..results.solved import Solved
from ..workbook.read.problem import Reading
from .hand_outs import HandOut, customer_hand_outs, sme_hand_outs
from .plan_view import page_context, plan_context
from .render import Renderer

GENERATOR = b'<meta name="generator" content="cmssos">'


class Published(NamedTuple):
    report: Path
    hand_outs: list[Path]
    notes: list[str]


def _renderer_for(settings: Settings, home: Path) -> Renderer:
    """`home` is the workbook's folder."""
    return Renderer(home / Path(settings.report_templates).expanduser() if settings.report_templates else None)


def publish_plan(solved: Solved, path: Path, home: Path) -> Published:
    renderer, folder = _renderer_for(solved.reading.settings, home), path.with_name(f"{path.stem}-hand-outs")
    template = "plan.html.j2" if solved.outcome.plan else "no_plan.html.j2"
    saved = [save(path, renderer.render(template, plan_context(solved)))]
    _remove_stale_hand_outs(folder)
    for file_name, template, context in _hand_outs(solved):
        page = renderer.render(template, context | {"words": solved.words, "solved_at": solved.when})
        saved.append(save(folder / file_name, page))
    notes = renderer.notes + [file.note for file in saved if file.note]
    return Published(saved[0].path, [file.path for file in saved[1:]], notes)


def publish_study(
    template: str, context: dict[str, Any], name: str, reading: Reading, path: Path, home: Path
) -> Published:
    renderer = _renderer_for(reading.settings, home)
    saved = save(path, renderer.render(template, page_context(name, reading, datetime.now()) | context))
    return Published(saved.path, [], renderer.notes + [saved.note] * bool(saved.note))


def _hand_outs(solved: Solved) -> list[HandOut]:
    problem, plan, wanted = solved.reading.problem, solved.outcome.plan, solved.reading.settings.hand_outs
    found: list[HandOut] = []
    if problem and plan and wanted in ("smes", "all"):
        found += sme_hand_outs(problem, plan, solved.words)
    if problem and plan and wanted in ("customers", "all"):
        found += customer_hand_outs(problem, plan, solved.words)
    return found


def _remove_stale_hand_outs(folder: Path) -> None:
    """So that nobody mails one from an earlier plan. Other files in the folder are not ours."""
    for path in [*folder.glob("sme-*.html"), *folder.glob("order-*.html")]:
        with contextlib.suppress(OSError):
            if GENERATOR in path.read_bytes():
                path.unlink()
    with contextlib.suppress(OSError):
        folder.rmdir()
