"""The tables that can be imported, their keys, and the headers that other programs give their columns."""

import re
from functools import cache

from ..text import key
from ..workbook.fields import Field, Sheet
from ..workbook.other_headers import OTHER_HEADERS
from ..workbook.schema import SHEETS

ROUTINGS, BOM = "Routings", "BOM"
LINE, STATUS, MAKES = "Line", "Status", "Makes"
"""Columns that steer an import, and go to no sheet."""

_STRUCTURE, _OFFERS, _ORDERS = SHEETS["Structure"], SHEETS["Offers"], SHEETS["Orders"]
_PRODUCT = _STRUCTURE.column("Product")
_MAKES = Field(MAKES, "number", "", above_least=True)
_ROUTING_COLUMNS = (
    _PRODUCT,
    _STRUCTURE.column("Sequence"),
    _OFFERS.column("Operation"),
    Field("Service", "name", ""),
    *map(_OFFERS.column, ("Days", "Setup days", "Cost", "Setup cost", "Rate", "Lead days")),
    Field("SME", "name", ""),
    _STRUCTURE.column("Weight"),
    _MAKES,
)
_BOM_COLUMNS = (
    _PRODUCT,
    Field("Component", "name", "", True),
    _STRUCTURE.column("Pieces"),
    _MAKES,
)

# fmt: off
KEYS = {
    "Settings": ("Setting",), "Grades": ("Grade",), "Locations": ("Location",), "SMEs": ("SME",),
    "Services": ("Service",), "Holidays": ("Date", "SME"), "Busy": ("Service", "From", "To"),
    "Carriers": ("Carrier", "From", "To", "Up to kg"), "Distances": ("From", "To"),
    "Offers": ("Operation", "Service", "Product", "From quantity"), "Structure": ("Product", "Step"),
    ROUTINGS: ("Product", "Operation"), BOM: ("Product", "Component"),
    "Loads": ("Product", "From step", "To step"), "Orders": ("Order",),
    "Rules": ("Order", "Step", "Rule", "Service", "Run"), "Bookings": ("Order", "Step", "Run"),
    "Scenarios": ("Scenario", "Change", "For"), "Sweeps": ("Sweep", "Change", "For"),
}
"""What tells one row from another. The tables stand in the order in which they depend on each other."""

TABLES = {name: SHEETS[name] for name in KEYS if name in SHEETS} | {
    "Orders": Sheet("Orders", "", (*_ORDERS.columns, Field(LINE, "name", ""), Field(STATUS, "text", ""))),
    ROUTINGS: Sheet(ROUTINGS, "", _ROUTING_COLUMNS),
    BOM: Sheet(BOM, "", _BOM_COLUMNS),
}

_ITEM = "item,item code,item no,item number,part,part no,part number,article,article no,sku,product code,artikel"
_MACHINE = "resource,machine,work center,work centre,workcenter,workstation,work station,maschine,arbeitsplatz"
_FIRM = "supplier,firm,company,vendor,partner,subcontractor,lieferant"
_PER_PIECE = ("duration per unit,duration per,time per unit,time per piece,run time,cycle time,unit time,piece time,"
              "processing time,process time,minutes per piece:minutes,minutes each:minutes")
_SETUP = "setup,set up,setup time,set up time,setup duration,changeover,changeover time,rüstzeit"
_PRICE = "unit cost,cost per unit,cost per piece,price,unit price,price per piece,price per unit,preis"
_RATE = "hourly rate,hour rate,rate per hour,cost per hour,hour rate operations,stundensatz"
_QUANTITY = "qty,order qty,order quantity,qty ordered,quantity ordered,ordered qty,ordered quantity,menge,anzahl"
_SEQUENCE = "seq,seq no,sequence no,sequence id,op no,op number,op seq,operation no,operation number,step no"

SYNONYMS = {
    ("Orders", "Order"): "order no,order number,order id,order ref,order reference,sales order,sales order no,so,"
                         "so no,so number,job,job no,job number,work order,auftrag,auftragsnummer;"
                         "name,number,reference,demand;id",
    ("Orders", LINE): "line no,line number,order line,line item,pos,position",
    ("Orders", "Product"): f"order lines product,order line product id,item code items,order lines product variant;"
                           f"{_ITEM},order lines product template;item name,product name,item name items",
    ("Orders", "Quantity"): f"order lines quantity,order line product uom qty,quantity items,qty items;{_QUANTITY};"
                            "pieces,pcs,units",
    ("Orders", "Due"): "delivery date items;due date,date due,delivery date,commitment date,promised date,promise date,"
                       "promised,required date,required by,need by,liefertermin;expected date,ship date",
    ("Orders", "Release"): "release date,earliest start,material ready",
    ("Orders", "To"): "ship to,ship to city,deliver to,destination,delivery city,delivery address city;city,town",
    ("Orders", "From"): "origin,ship from",
    ("Orders", "Customer"): "customer name,client,partner id,kunde",
    ("Orders", "Priority"): "prio",
    ("Orders", "Note"): "notes,comment,comments,remark,remarks",
    ("Orders", STATUS): "state,order status",
    (ROUTINGS, "Product"): f"{_ITEM},product tmpl id;item name,product name,bill of material",
    (ROUTINGS, "Sequence"): f"{_SEQUENCE},operations sequence,sequence id operations;step,op,pos,position",
    (ROUTINGS, "Operation"): "operations operation,operation operations,operation name,process,arbeitsgang;"
                             "step,operations,operation description,description",
    (ROUTINGS, "Service"): f"{_MACHINE},operations work center,workstation operations",
    (ROUTINGS, "Days"): f"{_PER_PIECE},operations manual duration:minutes,manual duration:minutes,"
                        "default duration:minutes,operation time operations:minutes,operation time:minutes,"
                        "time in mins:minutes;operations duration:minutes;duration,time",
    # Beside a time for each piece, frePPLe's plain Duration is once a run.
    (ROUTINGS, "Setup days"): f"{_SETUP};;;duration",
    (ROUTINGS, "Cost"): _PRICE, (ROUTINGS, "Rate"): _RATE, (ROUTINGS, "SME"): _FIRM,
    (ROUTINGS, MAKES): "quantity",
    (BOM, "Product"): f"parent,parent item,parent part,assembly,finished product,product tmpl id;{_ITEM}",
    (BOM, "Component"): "bom lines component,bom line ids product id,item code items,component item,component no,"
                        "child,child item,child part,material,komponente",
    (BOM, "Pieces"): "bom lines quantity,bom line ids product qty,qty items,quantity items,qty per,quantity per,"
                     "component qty,component quantity;quantity,qty,menge",
    (BOM, MAKES): ";;quantity,product qty",
    ("Structure", "Product"): _ITEM, ("Structure", "Sequence"): _SEQUENCE, ("Structure", "Inside"): "group,parent",
    ("Structure", "Days"): f"{_PER_PIECE};duration,time", ("Structure", "Setup days"): _SETUP,
    ("Offers", "Operation"): "process", ("Offers", "Service"): _MACHINE, ("Offers", "Product"): _ITEM,
    ("Offers", "Days"): f"{_PER_PIECE};duration,time", ("Offers", "Setup days"): _SETUP,
    ("Offers", "Cost"): _PRICE, ("Offers", "Rate"): _RATE, ("Offers", "From quantity"): "min qty,moq,from qty",
    ("Services", "Service"): f"{_MACHINE},workstation name;name", ("Services", "SME"): _FIRM,
    ("Services", "Machines"): "capacity,maximum,job capacity",
    ("Busy", "Service"): _MACHINE, ("Busy", "From"): "start,start date", ("Busy", "To"): "end,end date,until",
    ("SMEs", "SME"): f"{_FIRM},supplier name;name", ("SMEs", "Location"): "city,town",
    ("SMEs", "Contact"): "phone,telephone;email,e mail",
    ("Locations", "Location"): "place,site;name,city,town",
    ("Locations", "Latitude"): "lat", ("Locations", "Longitude"): "lon,lng,long",
    ("Distances", "Km"): "distance",
} | {column: ",".join(titles).lower() for column, titles in OTHER_HEADERS.items()}
"""Semicolons part the surer spellings from the less sure. After a colon stands the unit that a program uses."""
# fmt: on

CLOSED = {"closed", "done", "completed", "complete", "delivered", "shipped", "cancel", "cancelled", "canceled"}
"""The Status of an order that is not to be planned."""
CLOSED.add("to bill")  # ERPNext's word for delivered.
NOT_FIRM = {"draft", "quotation", "quotation sent", "quote", "sent", "inquiry", "enquiry", "on hold"}
FOR_A_WHOLE_BILL = {"operation time operations", "operation time", "time in mins"}
"""ERPNext's times are for the Quantity that its bill makes."""


def spelling(header: object) -> str:
    """Return a header without its case and punctuation, as the synonyms are written."""
    return " ".join(re.findall(r"[^\W_]+", key(header).replace("#", " no")))


@cache
def synonyms_of(table: str) -> dict[str, list[tuple[int, Field, str]]]:
    """Return, by spelling, how sure it is (from 1, the surest), the column that it names, and its unit."""
    found: dict[str, list[tuple[int, Field, str]]] = {}
    for field in TABLES[table].columns:
        for rank, spellings in enumerate(SYNONYMS.get((table, field.name), "").split(";"), 1):
            for text in filter(None, spellings.split(",")):
                name, _, unit = text.partition(":")
                found.setdefault(name, []).append((rank, field, unit))
    return found
