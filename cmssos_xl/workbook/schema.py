"""Every input sheet and column, declared once for the reader, the template and the reference page."""

from typing import Any

from .. import size_limits
from .fields import Field, Sheet
from .settings_schema import SETTINGS

MOST_DAYS = 20_000
"""Past this a time is a date that has lost its format."""
MOST_KM = 100_000

ORDER_CHANGES = ("Deadline", "Budget", "Min quality", "Release", "Quantity", "Due", "Priority")
OFFER_CHANGES, SERVICE_CHANGES = ("Minimum charge", "Batch", "Lead days"), ("Machines", "Overrun")
HUBS, OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS = "Hubs", "Out of action", "Scale costs", "Scale days"
HUB_DAYS, BUSY, NOT_BEFORE = "Hub days", "Busy", "Not before"
HOURS, LEAVES, HOLIDAY, OVERTIME = CALENDAR_CHANGES = ("Hours", "Leaves", "Holiday", "Overtime")
_CHANGES: tuple[str, ...] = (*ORDER_CHANGES, NOT_BEFORE, BUSY, OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS)
_CHANGES += (*OFFER_CHANGES, *SERVICE_CHANGES)
MATERIAL_LATE, IN_STOCK = "Material late", "In stock"
_CHANGES += (MATERIAL_LATE, IN_STOCK, *CALENDAR_CHANGES, HUBS, HUB_DAYS)
CHANGES = tuple(dict.fromkeys((*_CHANGES, *(setting.name for setting in SETTINGS[:-1]))))
DAILY_SHEETS = ("Orders", "Bookings", "Busy", "Settings")
ARCHIVES = {
    "Orders": "Delivered orders",
    "Bookings": "Delivered runs",
    "Journeys": "Past journeys",
    "Rules": "Past rules",
    "Structure": "Past steps",
    "Offers": "Past offers",
}
"""Where each sheet's records go when they leave."""
DROPPED = "dropped"
"""The Type of a step that only the orders which have started it still have."""
CHOSEN = "chosen offers"

_ORDER, _PRODUCT, _STEP = "Orders.Order", "Structure.Product", "Structure.Step"
_SERVICE, _SME, _PLACE = "Services.Service", "SMEs.SME", "Locations.Location"
_MATERIAL = "Materials.Material"

# fmt: off
_CHANGE = Field("Change", "choice", "A setting, a column of Orders, Busy, Out of action, Machines, and more.",
                choices=CHANGES, width=28)
_FOR = Field("For", "name", f'The order, service, SME, carrier or hub, or "{CHOSEN}". Blank: all.', width=20)

_ANY_TIME: dict[str, Any] = {"unit": "days", "least": -MOST_DAYS, "most": MOST_DAYS, "width": 22}
_REFERENCE = Field("Reference", "name", "Our order number. Agree gives it.", width=16, rare=True)
_INVOICED = Field("Invoiced", "number", "What the invoice says.", unit="money", least=-1e12, rare=True)

SHEETS = {sheet.name: sheet for sheet in (
    Sheet("Settings", "How to plan. A blank value takes its default.", (
        Field("Setting", "name", "The setting's name.", True, width=32),
        Field("Value", "any", "Its value.", True, width=16),
    )),
    Sheet("Orders", "What customers have ordered, one order a row.", (
        Field("Order", "name", "A name of your choice.", True, width=18),
        Field("Product", "name", "As named in Structure.", True, names_from=_PRODUCT, width=18),
        Field("Quantity", "number", "Units. Blank: 1.", above_least=True, most=1e9, width=11),
        Field("From", "name", "The material's town. Blank: it is at hand.", names_from=_PLACE, width=16,
              usual=True),
        Field("To", "name", "The customer's town. Blank: they collect.", names_from=_PLACE, width=16,
              usual=True),
        Field("Start weight", "number", "Kg of raw material a unit, to each first step.", unit="kg", most=1e9,
              width=15),
        Field("Release", "start", "Day or date when the material can leave. Blank: 0.", unit="days",
              most=MOST_DAYS, width=16),
        Field("Deadline", "end", "A hard limit on the day or date of delivery. Blank: none.", unit="days",
              most=MOST_DAYS, width=16),
        Field("Budget", "number", "Most that the whole order may cost. Blank: none.", unit="money", width=16),
        Field("Min quality", "quality", "A share such as 85%, or a grade. Blank: none.", width=15),
        Field("Due", "end", "The day or date promised. It may be missed. Blank: none.", unit="days", least=-MOST_DAYS,
              most=MOST_DAYS, width=16),
        Field("Priority", "number", "What a late day counts. Blank: 1.", most=1e6, width=12),
        Field("Enquiry", "yes/no", "yes: only to be quoted, not planned.", width=13),
        Field("Customer", "text", "Who ordered it. No firm is told.", width=20),
        Field("Price", "number", "What the customer pays for a unit. It changes no plan.", unit="money", rare=True),
        Field("Note", "text", "Shown on each of its work orders.", width=28),
        Field("Family", "name", "Such as its colour, for steps whose Family is: by order.", width=18, rare=True),
        Field("Supplier", "name", "Who has its material.", width=20, rare=True),
        Field("Address", "text", "The customer's, for the carrier.", width=28, rare=True),
        Field("Contact", "text", "The customer's phone and mail address.", width=28, rare=True),
        Field("Part of", "name", "For a lot: its order, whose cells fill this row's blanks.", names_from=_ORDER,
              width=20, rare=True),
        Field("After step", "name", "For a lot: the step that its parts have been through.", names_from=_STEP,
              width=20, rare=True),
        Field("Only", "name", "For a lot: the step, group or component that is made again.", names_from=_STEP,
              width=20, rare=True),
        Field("Delivered", "end", "When it really arrived.", rare=True, **_ANY_TIME),
    )),
    Sheet("Structure", "How each product is made: its steps and groups of steps, from the top down.", (
        Field("Product", "name", "The product that this row is part of.", True, width=18),
        Field("Step", "name", "The name of the step or group.", True, width=20),
        Field("Type", "choice", "step, or a group: sequence, parallel, either, loop, choice. Blank: step.",
              choices=("step", "sequence", "parallel", "loop", "choice", "either", DROPPED), width=20),
        Field("Inside", "name", "The group that this row belongs to. Blank: none.", names_from=_STEP, width=18),
        Field("Operation", "name", "Its name in Offers, or another product. Blank: the step's own name.",
              names_from="Offers.Operation", width=22),
        Field("Weight", "number", "Kg a unit when it leaves this step.", unit="kg", most=1e9),
        Field("Repeats", "whole", "For a loop: passes after the first.", most=size_limits.REPEATS, rare=True),
        Field("Probability", "share", "For a member of a choice: how likely it is.", width=16, rare=True),
        Field("Days", "duration", "A piece, such as 4 min. For offers that name no Days.", unit="days", most=MOST_DAYS),
        Field("Setup days", "duration", "Once a run, such as 1.5 h. For offers that name none.", unit="days",
              most=MOST_DAYS, width=17),
        Field("Sequence", "number", "Orders a group's members, lowest first. Blank: as the rows.", least=-1e9, most=1e9,
              width=17, rare=True),
        Field("Pieces", "number", "How many one piece of the group around it needs. Blank: 1.", above_least=True,
              most=1e6, width=17, rare=True),
        Field("Scrap", "share", "The share of pieces that the step loses. Blank: none.", width=16, rare=True),
        Field("Family", "name", "What steps that share a setup or a load have in common, or: by order.", width=22,
              rare=True),
    )),
    Sheet("Offers", "Which service can do which operation, at what price and speed.", (
        Field("Operation", "name", "The work, as Structure names it.", True, width=22),
        Field("Service", "name", "As named in Services.", True, names_from=_SERVICE, width=22),
        Field("Cost", "number", "Price a piece. Give this, a Rate, or both.", unit="money", usual=True),
        Field("Days", "duration", "Working days a piece, or such as 4 min. Blank: the step's.", unit="days",
              most=MOST_DAYS, usual=True),
        Field("Setup cost", "number", "Once a run. Blank: 0.", unit="money"),
        Field("Setup days", "duration", "Once a run. Blank: the step's.", unit="days", most=MOST_DAYS),
        Field("Rate", "number", "Price an hour, setup included.", unit="money"),
        Field("From quantity", "number", "A price break: this row holds from so many units on.", most=1e9, width=17,
              rare=True),
        Field("Minimum charge", "number", "The least that a run costs.", unit="money", width=19, rare=True),
        Field("Batch", "number", "Units a load, as in an oven. Days is then per load.", above_least=True, most=1e9,
              rare=True),
        Field("Load cost", "number", "The price of each load. It needs a Batch.", unit="money", rare=True),
        Field("With", "text", "Services that a run holds too, such as Welders.", width=22, rare=True),
        Field("Lead days", "duration", "After a run, until its parts are ready. They hold no machine.", unit="days",
              most=MOST_DAYS, width=17, rare=True),
        Field("Speed", "number", "2 halves the step's own times. Blank: 1.", above_least=True, most=1e6,
              rare=True),
        Field("Product", "name", "This row holds for that product alone.", names_from=_PRODUCT, width=18,
              rare=True),
    )),
    Sheet("Services", "Machines, lines or teams. Each does one job at a time.", (
        Field("Service", "name", "A name of your choice.", True, width=24),
        Field("SME", "name", "The firm that runs it. Blank: a firm of its own name.", names_from=_SME, width=24,
              usual=True),
        Field("Pass rate", "share", "The share of its work that passes inspection. Blank: 100%.", width=20,
              usual=True),
        Field("Machines", "machines", "How many alike, or any. Blank: 1.", least=1, most=size_limits.MACHINES,
              rare=True),
        Field("Overrun", "ratio", "The most that a run may overrun, such as 50%. Blank: as in Settings.",
              most=size_limits.OVERRUN, width=20, rare=True),
        Field("Hours", "own hours", "Such as Mon-Fri 6-22, or 24/7. Blank: its firm's.", width=26, rare=True),
        Field("Shares", "choice", "setup: it keeps its setup between runs. loads: runs go in together.",
              choices=("setup", "loads"), width=22, rare=True),
    )),
    Sheet("Busy", "When services are already taken. Periods may overlap.", (
        Field("Service", "name", "A service, or an SME for all of its services.", True, names_from=_SERVICE, width=24),
        Field("From", "start", "Day or date. A date counts from its start.", True, **_ANY_TIME),
        Field("To", "end", "Day or date. A date counts to its end.", True, **_ANY_TIME),
        Field("Machines", "whole", "How many of them are taken. Blank: all.", least=1, most=size_limits.MACHINES,
              rare=True),
    ), required=False),
    Sheet("Bookings", "The agreed plan, one run a row. Type what went otherwise. Yellow is to start, blue under way.", (
        Field("Order", "name", "As named in Orders.", True, names_from=_ORDER, width=16),
        Field("Step", "name", "As named in Structure.", True, names_from=_STEP, width=18),
        Field("Run", "whole", "Pass of a loop. Blank: 1.", least=1, width=9),
        Field("Service", "name", "Who was given the work.", True, names_from=_SERVICE, width=22),
        Field("Start", "start", "As agreed. A date alone: any time that day.", **_ANY_TIME),
        Field("Started", "start", "When it really started.", **_ANY_TIME),
        Field("Finished", "end", "When its parts were ready, or when the firm now expects that.", **_ANY_TIME),
        Field("Cost", "number", "Of the whole run, as agreed.", unit="money"),
        Field("Days", "duration", "On the machine, as agreed.", unit="days", most=MOST_DAYS),
        Field("Quantity", "number", "As agreed. Blank: the order's.", above_least=True, most=1e9),
        _REFERENCE, _INVOICED,
    ), required=False),
    Sheet("Journeys", "The agreed shipments. Agree writes them, and you need not touch them.", (
        Field("Order", "name", "As named in Orders.", True, width=16),
        Field("From step", "name", "Blank: the supplier.", width=18),
        Field("From run", "whole", "Blank: 1.", least=1, width=13),
        Field("To step", "name", "Blank: the customer.", width=18),
        Field("To run", "whole", "Blank: 1.", least=1, width=11),
        Field("From", "name", "The place.", width=16, usual=True),
        Field("To", "name", "A second row for one shipment forwards it.", width=16, usual=True),
        Field("First hub", "name", "Blank: direct.", width=16),
        Field("Second hub", "name", "Blank: none.", width=16),
        Field("Depart", "start", "Day or date.", **_ANY_TIME),
        Field("Carrier", "name", "Blank: none.", width=18),
        Field("Cost", "number", "As agreed.", unit="money"),
        _INVOICED,
    ), required=False, rare=True),
    Sheet("Materials", "What is bought and used up. With only a Cost, a material is always at hand.", (
        Field("Material", "name", "A name of your choice.", True, width=24),
        Field("Unit", "text", "Such as kg or m. It is only shown.", width=12),
        Field("Cost", "number", "Of one unit. Blank: 0.", unit="money", usual=True),
        Field("In stock", "number", "Units, as last counted."),
        Field("Counted", "start", "When that was. Blank: Today.", **_ANY_TIME),
        Field("Lead days", "duration", "From ordering it to having it.", unit="days", most=MOST_DAYS),
        Field("Pack", "number", "It is bought in multiples of this.", above_least=True),
        Field("Supplier", "name", "Whom to order it from.", width=24),
    ), required=False, rare=True),
    Sheet("Uses", "How much of a material each piece takes.", (
        Field("Product", "name", "As named in Structure.", True, names_from=_PRODUCT, width=20),
        Field("Step", "name", "The step that takes it. Blank: the first.", names_from=_STEP, width=20),
        Field("Material", "name", "As named in Materials.", True, names_from=_MATERIAL, width=24),
        Field("Quantity", "number", "For each piece that the step starts.", True, most=1e9, width=18),
    ), required=False, rare=True),
    Sheet("Purchases", "Material that is on order. Agree adds what must be ordered now.", (
        Field("Material", "name", "As named in Materials.", True, names_from=_MATERIAL, width=24),
        Field("Quantity", "number", "In the material's unit.", True),
        Field("Arrives", "start", "Day or date. Retype it if it slips.", True, **_ANY_TIME),
        Field("Cost", "number", "Of the whole purchase, as agreed.", unit="money"),
        _REFERENCE, _INVOICED,
        Field("Supplier", "name", "Blank: the material's. Agree fills it in.", width=24, rare=True),
    ), required=False, rare=True),
    Sheet("Changeovers", "Setting a machine from one family to the next. The first row that fits counts.", (
        Field("Service", "name", "As named in Services.", True, names_from=_SERVICE, width=24),
        Field("From", "name", "A family. Blank: any.", width=20),
        Field("To", "name", "A family. Blank: any.", width=20),
        Field("Days", "duration", "Such as 30 min. Blank: 0.", unit="days", most=MOST_DAYS),
        Field("Cost", "number", "Besides its hours at the Rate. Blank: 0.", unit="money", width=18),
    ), required=False, rare=True),
    Sheet("SMEs", "The partner firms, and where they are. A carrier or supplier may have a row too.", (
        Field("SME", "name", "The firm's name.", True, width=28),
        Field("Location", "name", "Its town. Blank for all firms: one site.", names_from=_PLACE, width=28,
              usual=True),
        Field("Contact", "text", "Shown wherever the firm is to be rung.", width=32),
        Field("Hours", "own hours", "Such as Mon-Thu 6-22. Blank: as in Settings.", width=26, rare=True),
        Field("Address", "text", "For its papers and the carrier's.", width=32, rare=True),
        Field("Ring", "yes/no", "no: our own shop, or a van that comes anyway. Blank: yes.", width=20, rare=True),
    ), required=False),
    Sheet("Locations", "Hubs, and places that are no town. Towns are found by their names.", (
        Field("Location", "name", "A town or site.", True, width=24),
        Field("Latitude", "number", "Degrees north, for the map and for missing distances.", least=-90, most=90,
              width=18),
        Field("Longitude", "number", "Degrees east; west is negative.", least=-180, most=180, width=18),
        Field("Hub", "yes/no", "Can shipments be routed through it? Blank: no.", width=18),
        Field("Hub fee", "number", "Paid once by each order that uses this hub.", unit="money", width=18),
        Field("Hub days", "duration", "What passing this hub adds to a shipment.", unit="days", most=MOST_DAYS,
              width=18, rare=True),
    ), required=False, rare=True),
    Sheet("Carriers", "Vans and parcel services that go door to door, one tariff a row.", (
        Field("Carrier", "name", "A name of your choice.", True, width=22),
        Field("From", "name", "Blank: anywhere.", names_from=_PLACE, width=18),
        Field("To", "name", "The row holds either way. Blank: anywhere.", names_from=_PLACE, width=18),
        Field("Leaves", "departures", "Such as Mon, Wed, Fri 10:00. Blank: at once.", width=26),
        Field("Days", "duration", "On the way. Blank: by Km per day.", unit="days", most=MOST_DAYS),
        Field("Up to kg", "number", "Blank: any weight.", unit="kg", above_least=True),
        Field("Price", "number", "For a shipment. Blank: 0.", unit="money"),
        Field("Price per kg", "number", "Blank: 0.", unit="money", most=1e9, width=16),
        Field("Shared", "yes/no", "yes: one Price for all that leaves with it at once.", width=18),
    ), required=False, rare=True),
    Sheet("Distances", "Km between places, as a list or a matrix. Missing ones come from the way back, else from "
          "coordinates.", (
        Field("From", "name", "As named in Locations.", True, names_from=_PLACE, width=24),
        Field("To", "name", "As named in Locations.", True, names_from=_PLACE, width=24),
        Field("Km", "number", "By road.", True, unit="km", most=MOST_KM),
    ), required=False, rare=True),
    Sheet("Rules", "Services that must or must not be used, and steps that must wait.", (
        Field("Order", "name", "Blank: every order.", names_from=_ORDER, width=18),
        Field("Step", "name", "Blank: every step, except with use.", names_from=_STEP, width=18),
        Field("Rule", "choice", "use, avoid, or not before.", True, choices=("use", "avoid", "not before")),
        Field("Service", "name", "As named in Services. Blank with not before.", True, names_from=_SERVICE, width=22),
        Field("Start", "start", "Day or date. With use, the run starts then; with not before, no sooner.",
              unit="days", most=MOST_DAYS, width=22),
        Field("Run", "whole", "Which pass of a loop the Start is for. Blank: 1.", least=1, width=16),
        Field("Note", "any", "Yours, or the mark of a row that Keep wrote.", width=34),
    ), required=False, rare=True),
    Sheet("Loads", "Shipments that weigh something other than their sender's Weight.", (
        Field("Product", "name", "As named in Structure.", True, names_from=_PRODUCT, width=20),
        Field("From step", "name", "Blank: the supplier.", names_from=_STEP, width=20),
        Field("To step", "name", "Blank: the customer.", names_from=_STEP, width=20),
        Field("Weight", "number", "Kg a unit.", True, unit="kg", most=1e9),
    ), required=False, rare=True),
    Sheet("Holidays", "Days on which nothing is made or moved.", (
        Field("Date", "dates", "The day, or the first of several. Needs a Plan start in Settings.", True, width=30),
        Field("End date", "date", "The last of several days. Blank: one day.", width=22),
        Field("SME", "name", "The one firm that closes. Blank: all, and nothing is moved.", names_from=_SME, width=28),
        Field("Hours", "own hours", "Worked on these days instead, such as 8-12. Blank: closed.", width=24,
              rare=True),
    ), required=False),
    Sheet("Grades", "Quality grades, for Min quality and for results.", (
        Field("Grade", "name", "Such as A.", True, width=20),
        Field("Min quality", "share", "The lowest share that earns it.", True, width=24),
    ), required=False, rare=True),
    Sheet("Scenarios", "What-ifs for Compare, one change a row. Solve ignores them.", (
        Field("Scenario", "name", "Rows with one name make one scenario.", True, width=26),
        _CHANGE, _FOR,
        Field("Value", "any", "The new value. Hubs: names with commas between. Scale: a factor such as 1.1. "
              "Busy: until when, or from when to when. Overtime: a date and its hours.",
              width=34),
    ), required=False, rare=True),
    Sheet("Sweeps", "Values for Sweep to try one after another. Solve ignores them.", (
        Field("Sweep", "name", "Rows with one name vary together.", True, width=26),
        _CHANGE, _FOR,
        Field("Values", "any", "A list such as 10; 12; 15, or a range such as 0 to 1 step 0.2.", True, width=60),
    ), required=False, rare=True),
)}
# fmt: on
