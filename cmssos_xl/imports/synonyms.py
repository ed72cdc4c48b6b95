"""The headers that people and other programs give our columns.

Odoo's and ERPNext's are the labels and field names in their sources. A child table's column is "Table/Label" in Odoo,
and "Label (Table)" in ERPNext.
"""

import re
from functools import cache

from ..text import key
from ..workbook.fields import Field
from ..workbook.other_headers import OTHER_HEADERS
from . import tables
from .tables import BOM, ROUTINGS, TABLES

# fmt: off
_ITEM = "item,item code,item no,item number,part,part no,part number,article,article no,sku,product code,artikel"
_MACHINE = "resource,machine,work center,work centre,workcenter,workstation,work station,maschine,arbeitsplatz"
_FIRM = "supplier,firm,company,vendor,partner,subcontractor,lieferant"
_PER_PIECE = ("duration per unit,duration per,time per unit,time per piece,run time,cycle time,unit time,piece time,"
              "processing time,process time,minutes per piece:minutes,minutes each:minutes")
_SETUP = "setup,set up,setup time,set up time,setup duration,changeover,changeover time,rüstzeit"
_PRICE = "unit cost,cost per unit,cost per piece,price,unit price,price per piece,price per unit,preis"
_RATE = "hourly rate,hour rate,rate per hour,cost per hour,stundensatz"
_QUANTITY = "qty,order qty,order quantity,qty ordered,quantity ordered,ordered qty,ordered quantity,menge,anzahl"
_OPEN = "open qty,qty open,remaining qty,qty remaining,remaining quantity,outstanding qty,outstanding quantity"
_SEQUENCE = "seq,seq no,sequence no,sequence id,op no,op number,op seq,operation no,operation number,step no"
_UNIT = "uom,unit of measure,units of measure,u m,einheit"
_VALIDITY = {
    tables.VALID_FROM: "effective from,effective start,effective date,gültig ab",
    tables.VALID_TO: "valid until,valid till,valid upto,effective to,effective end,expiry date,expires,gültig bis",
}
_TERMS = _VALIDITY | {
    "Setup cost": "setup charge,setup price,fixed cost",
    "Minimum charge": "min charge,minimum price,minimum cost,minimum order value,min order value",
    "Lead days": "lead time,delivery time",
    "From quantity": "min qty,minimum qty,min quantity,minimum quantity,minimum order quantity,moq,from qty",
    "Batch": "batch size,batch qty,load size,pieces per load",
    tables.PRICED_FOR: "price unit,price qty,price quantity,cost unit,preiseinheit",
    tables.TIME_UNIT: "time uom,run time unit,zeiteinheit;unit,uom",
    tables.ACTIVE: "is active,enabled",
}
_OF_A_BILL = _VALIDITY | {
    tables.BILL: "id,bom id,bom no,bom number,routing id,routing no,external id;reference,code,version,revision,rev,"
                 "alternative,bom",
    tables.ACTIVE: "is active,enabled", tables.DEFAULT: "is default,preferred,primary",
    tables.STATUS: "docstatus,document status,state", tables.MAKES_UNIT: "item uom,product uom id",
}

SYNONYMS = {
    ("Orders", "Order"): "order no,order number,order id,order ref,order reference,sales order,sales order no,so,"
                         "so no,so number,job,job no,job number,work order,auftrag,auftragsnummer;"
                         "name,number,reference,demand;id",
    ("Orders", tables.LINE): "line no,line number,order line,line item,pos,position;order lines id,id items,"
                             "order line id,order lines external id",
    ("Orders", "Product"): f"order lines product,order line product id,item code items,order lines product variant;"
                           f"{_ITEM},order lines product template;item name,product name,item name items",
    ("Orders", "Quantity"): f"order lines quantity,order line product uom qty,quantity items,qty items;{_QUANTITY};"
                            "ordered,pieces,pcs,units",
    ("Orders", tables.OPEN_QUANTITY): f"{_OPEN},balance qty,qty to deliver,offene menge;remaining,outstanding",
    ("Orders", tables.DELIVERED_SHARE): "per delivered",
    ("Orders", tables.DELIVERED_QUANTITY): "order lines delivery quantity,order lines delivered quantity,"
        "order lines delivered,order line qty delivered,delivered qty items;delivered qty,qty delivered,"
        "quantity delivered,delivery quantity,shipped qty,qty shipped,shipped quantity,quantity shipped,geliefert;"
        "shipped",
    ("Orders", tables.UNIT): f"order lines unit of measure,order lines unit,order lines uom,order line product uom,"
                             f"order line product uom id,uom items;{_UNIT}",
    ("Orders", tables.UNIT_SIZE): "uom conversion factor items,conversion factor items;uom conversion factor,"
                                  "conversion factor,pack size",
    ("Orders", "Due"): "delivery date items;due date,date due,delivery date,commitment date,promised date,promise date,"
                       "promised,required date,required by,need by,liefertermin;expected date,ship date",
    ("Orders", "Release"): "release date,earliest start,material ready",
    ("Orders", "To"): "ship to,ship to city,deliver to,destination,delivery city,delivery address city;city,town",
    ("Orders", "From"): "origin,ship from",
    ("Orders", "Customer"): "customer name,client,partner id,kunde",
    ("Orders", "Price"): "order lines unit price,order line price unit,rate items;unit price,price per unit,"
                         "selling price,sales price,sale price,price each,verkaufspreis;rate,preis",
    ("Orders", tables.DISCOUNT): "order lines discount,order line discount;discount percent,disc,rabatt",
    ("Orders", "Address"): "delivery address complete address,shipping address,ship to address,lieferadresse;"
                           "delivery address,delivery address street;street",
    ("Orders", "Contact"): "contact email,customer email;email,e mail;contact phone,phone,customer phone",
    ("Materials", "Material"): f"raw material,component;{_ITEM};product,item name,product name;name",
    ("Materials", "In stock"): "quantity on hand,qty on hand,on hand,onhand,on hand quantity,qty available,actual qty,"
                               "balance qty,stock qty,stock,inventory,bestand;quantity,qty;available quantity",
    ("Materials", "Cost"): f"{_PRICE},standard price,valuation rate;last purchase rate",
    ("Materials", "Unit"): f"{_UNIT},stock uom,default unit of measure",
    ("Materials", "Lead days"): "lead time,lead time in days,delivery lead time,delivery time",
    ("Materials", "Supplier"): "vendor,default supplier,lieferant", ("Materials", "Pack"): "pack size,order multiple",
    ("Materials", "Counted"): "count date,last count date,as of",
    ("Purchases", "Material"): f"order lines product,order line product id,item code items;{_ITEM};product,item name",
    ("Purchases", "Reference"): "po,po no,po number,purchase order,order reference,order no,bestellnummer;name;id",
    ("Purchases", "Quantity"): f"order lines quantity,order line product qty,quantity items,qty items;{_QUANTITY}",
    ("Purchases", "Arrives"): "order lines expected arrival,order line date planned,required by items,"
                              "schedule date items;expected arrival,arrival,arrival date,eta,receipt date;"
                              "required by,delivery date,expected date,due date,liefertermin",
    ("Purchases", tables.RECEIVED): "order lines received qty,order lines received,order line qty received,"
                                    "received qty items;received qty,qty received,quantity received,received;"
                                    "delivered qty,qty delivered,delivered quantity,quantity delivered,geliefert",
    ("Purchases", tables.UNIT_PRICE): "order lines unit price,order line price unit,rate items;price,unit cost,rate",
    ("Purchases", "Cost"): "order lines subtotal,amount items;line total,amount",
    ("Purchases", tables.UNIT): f"order lines unit of measure,order lines unit,uom items;{_UNIT}",
    ("Purchases", tables.UNIT_SIZE): "uom conversion factor items,conversion factor items",
    ("Purchases", "Supplier"): "vendor,supplier name,lieferant", ("Purchases", tables.STATUS): "state,order status",
    (BOM, "Cost"): f"rate items,bom lines component cost,component cost,component price;{_PRICE}",
    ("Orders", "Priority"): "prio",
    ("Orders", tables.STATUS): "state,order status,order lines order status;stage,docstatus",
    ("Orders", tables.LINE_STATUS): "item status,row status,line state",
    ("Orders", tables.KIND): "document type,doc type,type",
    ("Orders", tables.IS_CANCELLED): "canceled,is cancelled,void", ("Orders", tables.IS_ON_HOLD): "hold,is on hold",
    ("Orders", tables.IS_CLOSED): "is closed,complete,completed,done",
    (ROUTINGS, "Product"): f"{_ITEM},product tmpl id;item name,product name,bill of material",
    (ROUTINGS, "Sequence"): f"{_SEQUENCE},operations sequence,operation ids sequence,sequence id operations;"
                            "step,op,pos,position",
    (ROUTINGS, "Operation"): "operations operation,operation ids name,operation operations,operation name,process,"
                             "arbeitsgang;step,operations,operation description,description",
    (ROUTINGS, "Service"): f"{_MACHINE},operations work center,operation ids workcenter id,workstation operations;"
                           "workstation type operations",
    (ROUTINGS, "Days"): f"{_PER_PIECE},operations manual duration:minutes,manual duration:minutes,"
                        "operation ids time cycle manual:minutes,default duration:minutes,"
                        "operation time operations:minutes,operation time:minutes,time in mins:minutes;"
                        "operations duration:minutes,operation ids time cycle:minutes;duration,time",
    # Beside a time for each piece, frePPLe's plain Duration is once a run.
    (ROUTINGS, "Setup days"): f"{_SETUP},operations work center setup time:minutes,work center setup time:minutes;"
                              "fixed duration;;duration",
    (ROUTINGS, tables.CLEANUP): "cleanup,cleanup time,teardown,teardown time,"
                                "operations work center cleanup time:minutes,work center cleanup time:minutes",
    (ROUTINGS, "Cost"): _PRICE, (ROUTINGS, "SME"): _FIRM,
    (ROUTINGS, "Rate"): f"{_RATE},hour rate operations,operations work center cost per hour,work center cost per hour",
    (ROUTINGS, tables.OUTPUT): "pcs h,pcs hr,pcs per hour,parts per hour,units per hour,output per hour,pieces hour,"
                               "rate pcs h,rate pcs hr,rate pcs hour,run rate pcs h,run rate pcs hr",
    (ROUTINGS, tables.TIME_BASIS): "basis,run basis,time per,time type",
    (ROUTINGS, tables.FIXED): "fixed time operations,fixed",
    (ROUTINGS, tables.TIMED_FOR): "batch size operations,base quantity,base qty,basismenge",
    (ROUTINGS, tables.EFFICIENCY): "time efficiency,operations work center time efficiency,work center time efficiency",
    (ROUTINGS, "Scrap"): "scrap rate,reject rate,ausschuss", (ROUTINGS, tables.LOSS): "process loss percentage",
    (ROUTINGS, tables.MAKES): "quantity",
    (BOM, "Product"): f"parent,parent item,parent part,assembly,finished product,product tmpl id;{_ITEM}",
    (BOM, "Component"): "bom lines component,bom line ids product id,item code items,component item,component no,"
                        "child,child item,child part,material,komponente",
    (BOM, "Pieces"): "bom lines quantity,bom line ids product qty,qty items,quantity items,qty per,quantity per,"
                     "component qty,component quantity;quantity,qty,menge",
    (BOM, tables.UNIT): f"bom lines product unit of measure,bom lines unit of measure,bom lines unit,"
                        f"bom line ids product uom id,uom items;{_UNIT}",
    (BOM, tables.UNIT_SIZE): "conversion factor items,conversion factor",
    (BOM, tables.MAKES): "base quantity,base qty;;quantity,product qty",
    (BOM, tables.LEVEL): "bom level,lvl,indent,stufe", (BOM, "Scrap"): "scrap rate,scrap factor,ausschuss",
    ("Structure", "Product"): _ITEM, ("Structure", "Sequence"): _SEQUENCE, ("Structure", "Inside"): "group,parent",
    ("Structure", "Days"): f"{_PER_PIECE};duration,time", ("Structure", "Setup days"): _SETUP,
    ("Offers", "Operation"): "process", ("Offers", "Service"): _MACHINE, ("Offers", "Product"): _ITEM,
    ("Offers", "Days"): f"{_PER_PIECE};duration,time", ("Offers", "Setup days"): _SETUP,
    ("Offers", "Cost"): _PRICE, ("Offers", "Rate"): _RATE,
    ("Services", "Service"): f"{_MACHINE},workstation name;name", ("Services", "SME"): _FIRM,
    ("Services", "Machines"): "job capacity,production capacity,maximum;capacity",
    ("Services", tables.ACTIVE): "is active,enabled",
    ("Busy", "Service"): _MACHINE, ("Busy", "From"): "start,start date", ("Busy", "To"): "end,end date,until",
    ("SMEs", "SME"): f"{_FIRM},supplier name;name", ("SMEs", "Location"): "city,town",
    ("SMEs", "Contact"): "phone,telephone;email,e mail", ("SMEs", "Address"): "complete address;street",
    ("Locations", "Location"): "place,site;name,city,town",
    ("Locations", "Latitude"): "lat", ("Locations", "Longitude"): "lon,lng,long",
    ("Distances", "Km"): "distance",
}
"""Semicolons part the surer spellings from the less sure. After a colon stands the unit that a program uses."""
SYNONYMS |= {(table, column): titles for table in ("Offers", ROUTINGS) for column, titles in _TERMS.items()}
SYNONYMS |= {(table, column): titles for table in (ROUTINGS, BOM) for column, titles in _OF_A_BILL.items()}
SYNONYMS = {column: ",".join(titles).lower() for column, titles in OTHER_HEADERS.items()} | SYNONYMS
SYNONYMS |= {("Purchases", name): SYNONYMS["Orders", name]
             for name in (tables.LINE, tables.OPEN_QUANTITY, tables.DISCOUNT)}
SYNONYMS["Purchases", tables.PRICED_FOR] = _TERMS[tables.PRICED_FOR]
SYNONYMS[ROUTINGS, "Batch"] += ",operations work center capacity,work center capacity"
SYNONYMS[BOM, tables.MAKES_UNIT] += f";;{_UNIT},unit"
SYNONYMS[BOM, tables.BILL_RANK] = SYNONYMS[ROUTINGS, tables.BILL_RANK] = ";;;sequence"
# fmt: on

ITEMS = set(_ITEM.split(","))
REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "instructions"}
FOR_A_WHOLE_BILL = {"operation time operations", "operation time", "time in mins"}
"""ERPNext's times are for the Quantity that its bill makes. Odoo's are for one piece."""
_OF_A_CHILD_TABLE = re.compile(r"(order lines?|bom lines?|operations?)( ids)? .*|.* (items|operations)")
_DOCTYPES = {"sales order item": "items", "bom item": "items", "bom operation": "operations"}
"""ERPNext's report view calls a child table by its type."""


def spelling(header: object) -> str:
    """Return a header without its case and punctuation, as the synonyms are written."""
    text = re.sub(r"\((.*)\)$", lambda found: f" {_DOCTYPES.get(found[1], found[1])}", key(header))
    return " ".join(re.findall(r"[^\W_]+", text.replace("#", " no")))


def is_of_a_child_table(header: object) -> bool:
    """Say whether a header is that of an Odoo or ERPNext record's lines, and not of the record itself."""
    return bool(re.search(r"[/(]", key(header)) and _OF_A_CHILD_TABLE.fullmatch(spelling(header)))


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


def is_known_header(header: str) -> bool:
    """Say whether any table has a column of this name."""
    return spelling(header) in _known_headers()


@cache
def _known_headers() -> set[str]:
    own = {spelling(field.name) for table in TABLES.values() for field in table.columns}
    return own.union(*map(synonyms_of, TABLES))
