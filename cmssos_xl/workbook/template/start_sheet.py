"""The "Start here" sheet: what to fill in and what it still lacks, the planner's day, and further down all else."""

from typing import NamedTuple

from ...findings import Findings
from ...results.studies import STUDY_SHEETS
from ...xlsx.grid import Source, column_letters
from ...xlsx.page import INK, LINK, NAVY, NOTE, SECTION, TITLE, Computed, Entry, Page, Style, cell_reference
from ..cells.sheets import Inputs, find_inputs
from ..fields import Field
from ..schema import SHEETS

START, LISTS, CONFIG = "Start here", "cmssos lists", "xlwings.conf"
HEADING = "Plan orders across a network of firms"
WIDTHS, BUTTON_ROW_HEIGHT = (19, 78, 32), 26
BELOW_THE_FIRST_SCREEN = 120
TEXT = Style(wrap=True)
WITHOUT_BUTTONS = (
    'The buttons are on the cmssos tab of the ribbon (get it with "cmssos addin install"). Or save this workbook, and '
    'run "cmssos solve" with its name.'
)
WITH_BUTTONS = "If a button does nothing, click Enable Content in the yellow bar."


class Button(NamedTuple):
    """A button of the macro workbook and the ribbon."""

    label: str
    macro: str
    tip: str
    icon: str
    """One of Office's own."""


# fmt: off
TO_FILL = {
    "Settings": "Look over the first rows: your hours, currency and country.",
    "SMEs": "Each firm and its town. Leave it empty if all work is on one site.",
    "Services": "Each machine or team, and its firm.",
    "Structure": "Each product's steps, and the time for a piece, such as 12 min.",
    "Offers": "Which service can do which step, and its price for an hour or a piece.",
    "Orders": "What customers have ordered, how many, and its Due.",
}
"""In the order in which they are filled."""
FIRST_PLAN, MORNING = "Your first plan", "Each morning"
BUTTONS = {
    FIRST_PLAN: (
        Button("Import", "ImportFiles", "Brings in your own lists from CSV or Excel: orders, routings, materials.",
               "ImportTextFile"),
        Button("Check", "Check", "Lists what is wrong or missing, without solving.", "Spelling"),
    ),
    MORNING: (
        Button("Catch up", "CatchUp", "Marks the work that went as booked. Then type in Bookings what did not.",
               "Refresh"),
        Button("Solve", "Solve", "Makes the plan, and shows what changed and whom to ring.",
               "MacroPlay"),
        Button("Open report", "OpenReport", "Opens the newest report, which you can print or mail.", "WebPagePreview"),
        Button("Send", "SendDrafts", "Writes a mail draft to each party that has a call, with its paper.",
               "FileSendAsAttachment"),
        Button("Agree", "Agree", "Once the firms have said yes: books the plan, so that later ones change it least.",
               "AcceptTask"),
    ),
    "When a customer asks": (
        Button("Quote", "Quote", "Gives prices and dates for each order with Enquiry yes.", "CalculateNow"),
        Button("Accept", "Accept", "Books the option that the customer chose.", "AcceptInvitation"),
    ),
    "What if": (
        Button("Compare", "CompareScenarios", "Solves the Scenarios sheet side by side.", "ReviewCompareMenu"),
        Button("Sweep", "Sweep", "Tries each value of the Sweeps sheet.", "ChartTypeLineInsertGallery"),
        Button("Bottlenecks", "Bottlenecks", "Shows what one more machine is worth where orders wait.", "ZoomDialog"),
        Button("Trade-off", "TradeOff", "Lists the plans that no other beats on cost, time and quality.",
               "ChartTypeXYScatterInsertGallery"),
        Button("Adopt", "Adopt", "Makes one plan of the trade-off the plan.", "AcceptInvitation"),
    ),
    "Now and then": (
        Button("Review", "Review", "Looks back: profit, statements and punctuality.", "ReviewShowSourceDocumentsMenu"),
        Button("Archive", "Archive", "Clears out delivered orders, and keeps a record of them.", "ArchiveToolsGallery"),
        Button("More", "More", "Search afresh; Keep orders as they are; Take back what Keep has fixed.", "Lock"),
    ),
}
# fmt: on


def start_page(source: Source, about: str, *, with_buttons: bool) -> Page:
    """Return the Start sheet.

    A button's row has its label in the first column, which a macro workbook covers with the button itself.
    """
    inputs = find_inputs(source, Findings(), STUDY_SHEETS)
    page = Page(START, widths=list(WIDTHS), tab=None)
    page.add(Entry(HEADING, TITLE))
    page.heights.update({1: 32, 2: 15})
    page.add(Entry(WITH_BUTTONS if with_buttons else WITHOUT_BUTTONS, NOTE))
    for title, buttons in BUTTONS.items():
        _add_section(page, title)
        if title == FIRST_PLAN:
            for number, name in enumerate((name for name in TO_FILL if name in inputs.grids), 1):
                link = Entry(
                    f"{number}  {name}", Style(color=LINK, indent=1, align="left"), (inputs.tables[name].name, "A1")
                )
                page.add(link, Entry(TO_FILL[name]), Entry(_what_it_lacks(inputs, name), Style(bold=True, color=NAVY)))
        for button in buttons:
            page.add(
                Entry(button.label, Style(bold=True, valign="center", indent=1, align="left")),
                Entry(button.tip, Style(valign="center")),
            )
            page.heights[len(page.rows)] = BUTTON_ROW_HEIGHT if with_buttons else 18
        if title == MORNING:
            page.add(Entry("Further down: quotes, what-ifs, and the other sheets.", NOTE._replace(valign="center")))
            page.heights[len(page.rows)] = BELOW_THE_FIRST_SCREEN
    _add_section(page, "The other sheets")
    page.add(Entry("All are optional. If one has no tab, right-click any tab and choose Unhide.", NOTE))
    for name in (name for name in SHEETS if name in inputs.grids and name not in TO_FILL):
        target = None if SHEETS[name].rare else (inputs.tables[name].name, "A1")
        page.add(Entry(name, Style(color=LINK if target else INK), target), Entry(SHEETS[name].help, TEXT))
    page.add()
    page.add(Entry(), Entry(about or None, NOTE._replace(wrap=True)))
    return page


def _add_section(page: Page, title: str) -> None:
    page.add(Entry(title, SECTION._replace(valign="bottom")))
    page.heights[len(page.rows)] = BUTTON_ROW_HEIGHT


def _what_it_lacks(inputs: Inputs, name: str) -> Computed | None:
    """Return a formula that counts the sheet's rows, and those without their second cell, as the planner types."""
    table = inputs.tables[name]
    first, second = table.schema.columns[:2]
    if name == "Settings" or not table.columns.keys() >= {first.name, second.name}:
        return None

    def counted(field: Field) -> tuple[str, int]:
        column = table.columns[field.name]
        filled = [row for row, cells in inputs.grids[name].rows.items() if column in cells]
        above = sum(row <= table.header_row for row in filled)
        letter = column_letters(column)
        return f"(COUNTA({cell_reference(table.name, f'${letter}:${letter}')})-{above})", len(filled) - above

    rows, count = counted(first)
    if second.required:
        whole, whole_count = counted(second)
    else:
        whole = rows
        whole_count = count
    empty = "Still empty" if table.schema.required else "Empty: one site"
    lacking = f" without a {second.name}"
    formula = f'IF({rows}<1,"{empty}",IF({whole}<{rows},({rows}-{whole})&"{lacking}",{rows}&" filled in"))'
    text = f"{count - whole_count}{lacking}" if whole_count < count else f"{count} filled in"
    return Computed(formula, text if count else empty)
