"""The buttons, declared once for the macro workbook and the ribbon."""

from typing import NamedTuple


class Button(NamedTuple):
    label: str
    macro: str
    tip: str
    icon: str
    """One of Office's own."""


SOLVE = Button("Solve", "Solve", "Find the best plan for this workbook.", "MacroPlay")
CHECK = Button("Check", "Check", "List what is wrong with the input, without solving.", "Spelling")
REPORT = Button("Open report", "OpenReport", "Open this workbook's newest report.", "WebPagePreview")
COMPARE = Button("Compare", "CompareScenarios", "Solve the Scenarios sheet's cases side by side.", "ReviewCompareMenu")
SWEEP = Button("Sweep", "Sweep", "Try each value of the Sweeps sheet.", "ChartTypeLineInsertGallery")
TRADE_OFF = Button("Trade-off", "TradeOff", "Find the plans that no other beats.", "ChartTypeXYScatterInsertGallery")
ADOPT = Button("Adopt", "Adopt", "Make one plan of the trade-off the plan.", "AcceptInvitation")
KEEP = Button("Keep", "Keep", "Write agreed orders into Rules, to plan new ones around them.", "Lock")
TAKE_BACK = Button("Take back", "TakeBack", "Remove the rows that Keep wrote.", "Undo")

GROUPS = {
    "Plan": (SOLVE, CHECK, REPORT),
    "What if": (COMPARE, SWEEP, TRADE_OFF, ADOPT),
    "Agreed orders": (KEEP, TAKE_BACK),
}
