"""Send: a mail draft for each party that has a call in the plan that the workbook shows."""

from ..agreement.agreed_plan import plan_of_papers
from ..findings import listed
from ..model.checker import sound_plan
from ..model.outcome import NOTHING_TO_PLAN, Outcome
from ..report.contacts import mail_address
from ..report.publish import publish_drafts
from ..results.json_form import envelope
from ..results.solved import Solved
from ..running.watch import Watch
from ..studies.replay import replay
from ..wording import counted
from .agreeing import current_plan
from .output import Output
from .planning_book import PlanningBook, report_path
from .requests import Declined, SoundBook, may_decline, sound_book


@may_decline
def send(book: PlanningBook, _: Watch) -> Output:
    """Write the drafts. Nothing is sent, and nothing is solved."""
    sound = sound_book(book, "Send")
    solved = Solved(book.name, sound.reading, _shown_outcome(sound))
    assert solved.changes
    written, notes = publish_drafts(solved, report_path(book.folder, book.name, "solved"), book.folder, book.identity)
    if written:
        lines = [f"Wrote {counted(len(written), 'mail draft')} to {written[0][1].parent}. Open each, and send it."]
    else:
        lines = ["Nobody has a call, so there is nothing to send."]
        if not solved.changes.is_agreed:
            lines.append("Calls are changes to an agreed plan. For a first plan's papers, set Hand-outs, and solve.")
    if unaddressed := [party.name for party in solved.changes.parties if not mail_address(party.contact)]:
        lines.append(f"Type in the address for {listed(unaddressed, most=8)}: their Contact has none.")
    drafts = [{"who": who, "file": str(path)} for who, path in written]
    return Output("sent", "done", [*lines, *notes], json=lambda: envelope("done", (), drafts=drafts))


def _shown_outcome(book: SoundBook) -> Outcome:
    """Return the plan on the Plan sheets, checked without limits: one may have been lifted, or it is the nearest."""
    if not book.problem.orders and book.reading.inputs.has_had_orders:
        return NOTHING_TO_PLAN
    papers = current_plan(book, "send")
    if not book.problem.orders:
        return NOTHING_TO_PLAN
    problem = book.problem.without_limits()
    if not (plan := sound_plan(problem, plan_of_papers(problem, papers))):
        raise Declined("The Plan sheets are not as Solve wrote them. Solve again, and then send.")
    return Outcome("feasible", plan, promises=replay(problem, plan.orders))
