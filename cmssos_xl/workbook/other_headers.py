"""Headers that planners use and the schema does not: which of them get a warning, and which are read all the same."""

OWN_PREFIX = "My "
"""A column whose header begins so is the planner's own, whatever it sounds like."""
LOOKALIKES = {
    "Quantity": "qty|amount|units|pieces|pcs|count|number|volume|batch",
    "Release": "released?|available|earliest|start ?(date|day)?$",
    "Deadline": "deadline|due|deliver|needed|latest",
    "Budget": "budget|max.* (cost|price)|(cost|price) limit",
    "Min quality": "quality",
    "Setup cost": "set.?up(?!.*(day|time))|fixed cost",
    "Setup days": "set.?up.*(day|time)|changeover",
    "Hub": "hub(?!.*(fee|cost))",
    "Hub fee": "fee|hub cost",
    "Type": "type|kind",
    "Inside": "parent|group|within|part of",
    "Operation": "operation|process",
    "Order": "order",
    "Step": "step",
    "Start": "start|begin",
    "Due": "due|promis",
    "Priority": "prio|urgen",
    "Enquiry": "enquir|inquir|quot",
    "From quantity": "qty|quantity|break|moq",
    "Minimum charge": "min.* (charge|cost|price|order|fee)",
    "Batch": "batch|lot|load",
    "Lead days": "lead",
    "Machines": "machines|capacity|count",
    "Hub days": "hub.*(day|time)|dwell",
    "Sequence": r"seq|op\w* ?(no|nr|number|#)|pos(ition)?$",
    "Scrap": "scrap|yield|reject",
    "Pieces": "qty|quantity|pieces|pcs",
    "Rate": "rate|hourly",
    "Leaves": "leav|depart|schedul",
    "Started": "(actual|real).*start|began",
    "Finished": "finish|done|complet|(actual|real).*end",
}
"""How planners head an optional column. Such a header is not read, so it gets a warning."""
_COUNT, _DONE = "(qty|quantity|pieces|pcs|units|parts|%)", "(complet|done|made|good|finish|deliver|ship)"
PROGRESS = rf"{_COUNT}.*{_DONE}|{_DONE}\w* {_COUNT}|scrap|reject"
"""Headers, in Orders or Bookings, of how much of an order is done. Lots say that."""

COULD_MATTER = {
    "Orders": "status|cancel|on hold|active|deadline|due|budget|latest|penalt",
    "Offers": "discount|surcharge|currency|valid|expir|unit$|uom|per$|max|capacity|available|active|vat|freight|"
    "cost|price|fee|charge",
    "Services": "shift|hours|available|active|closed|efficien|oee|location|capacity",
    "SMEs": "hours|closed|shutdown|holiday|active|capacity",
    "Busy": "repeat|recur|every|weekly|machine$|cancel|status|hours|time$",
    "Carriers": "cost|rate|weight|time|depart|surcharge|min|max",
    "Materials": "min|safety|reserv|allocat|discount|currency|price|stock|hand|lead",
    "Purchases": "status|cancel|receiv|open",
    "Uses": "scrap|waste|unit$|uom|per$",
    "Locations": "hours|capacity",
    "Distances": "miles|hours|days|time|cost|toll",
    "Rules": "until|end|active|valid",
    "Structure": "days|time|lag|wait|quantity|qty|after|predecessor|depends|seq|yield",
    "Holidays": "half|hours|days|length|duration|repeat|every|location|country|region|site|service|machine|"
    "who|only|plant",
}
"""Headers of the planner's own columns that sound as if a plan should heed them."""
RECORD_DATES = "order|creat|enter|updat|chang|modif|check|quot|receiv|invoic|sign|since|last|as of|date$"
"""Headers of dates that only keep a record. Any other column of dates could be a limit."""

OTHER_HEADERS = {
    ("Orders", "Due"): ("Due date",),
    ("Grades", "Min quality"): ("Lowest share", "Lowest quality", "Share", "From", "Min", "Lowest"),
    ("Holidays", "Date"): ("From", "Start", "Start date", "First day", "Date from", "From date", "Dates"),
    ("Holidays", "End date"): ("To", "Until", "Till", "Through", "End", "Last day", "Last date", "Date to", "To date"),
    ("Holidays", "SME"): ("Firm", "Company", "Supplier", "Partner", "Applies to"),
}
"""Read in place of a column's own name, where the sheet lacks that."""
