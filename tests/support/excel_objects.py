"""Excel's own objects as COM and as AppleScript show them, on the emulator, and the filters that it lacks."""

from types import SimpleNamespace
from typing import ClassVar

from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import NOTHING, VBAInt
from xlwings import mac_dict

METHODS = {"Item", "ShowAllData", "ApplyFilter", "FillDown", "Resize"}
WINDOWS_NAMES = {
    "autofilter_object": "AutoFilter",
    "range_object": "Range",
    "filter_on": "On",
    "show_all": "ShowAllData",
}
WINDOWS_NAMES |= {"autofilter_range": "AutoFilter", "font_object": "Font"}
MAC_NAMES = {name for name, *_ in (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)}
"""Excel's own dictionary, as xlwings has it."""
FLAGS = ("HasArray", "Strikethrough")


class ComError(Exception):
    pass


class Com:
    """One of the emulator's objects. `own` are properties that replace its own."""

    def __init__(self, thing, calls, **own):
        vars(self).update(thing=thing, calls=calls, own=own)

    def __getattr__(self, name):
        self.calls[name] += 1
        if name in self.own:
            return self.own[name]()
        if name in METHODS:
            return lambda *arguments: self._wrapped(self.thing().vba_get(name, list(arguments)))
        return self._wrapped(self.thing().vba_get(name))

    def __setattr__(self, name, value):
        self.calls[name] += 1
        self.thing().vba_set(name, value)

    def _wrapped(self, value):
        if isinstance(value, VBAObject):
            return Com(lambda: value, self.calls)
        return None if value is NOTHING else int(value) if isinstance(value, VBAInt) else value


class Reference:
    """The same through appscript: nothing is asked of Excel before get(), set() or a command.

    It answers only to names in Excel's dictionary, and says False for a flag that is mixed over a range.
    """

    asked: ClassVar[set[str]] = set()
    """Every name that was tried, since the product swallows many errors."""

    def __init__(self, owner, name=None):
        self._owner, self._name = owner, name

    def _value(self):
        return self._owner() if self._name is None else getattr(self._owner(), self._name)

    def __getattr__(self, name):
        if not name.startswith("__"):
            self.asked.add(name)
        if name not in MAC_NAMES:
            raise AttributeError(f"Unknown property, element or command: {name!r}")
        return Reference(self._value, WINDOWS_NAMES.get(name) or name.title().replace("_", ""))

    def get(self):
        value = self._value()
        if self._name in ("Filters", "ListObjects"):
            members = [value.Item(number) for number in range(1, value.Count + 1)]
            return [Reference(lambda member=member: member) for member in members] or "k.missing_value"
        return value is True if self._name in FLAGS else value

    def get_address(self):
        return self._value().Address

    def set(self, value):
        setattr(self._owner(), self._name, value)

    def __call__(self, **options):
        return self._value()(**{name.title(): value for name, value in options.items()})


def collection(members):
    return SimpleNamespace(Count=len(members), Item=lambda number: members[number - 1])


class Column:
    """One column of a filter. Excel raises when it is asked for dates that were ticked in the list."""

    Operator = 0

    def __init__(self, criterion):
        self.On, self._criterion = criterion is not None, criterion

    @property
    def Criteria1(self):
        if not isinstance(self._criterion, str):
            raise ComError("Application-defined or object-defined error")
        return self._criterion


class Filter:
    """Shows the rows whose cell in `field` is the criterion, as "=text", or is among a set of dates."""

    def __init__(self, sheet, header_row, field, criterion):
        self._sheet, self._header_row = sheet, header_row
        self.criteria, self.hidden, self.is_stuck = {}, set(), False
        self.Range = SimpleNamespace(AutoFilter=self._filter, EntireRow=self)
        self._filter(field, criterion)

    @property
    def Filters(self):
        return collection([Column(self.criteria.get(field)) for field in range(1, 10)])

    def ShowAllData(self):
        if self.is_stuck:
            raise ComError("ShowAllData method failed")
        self.criteria, self.hidden = {}, set()

    def ApplyFilter(self):
        self.hidden = {
            number
            for number, row in enumerate(self._sheet.rows()[self._header_row :], self._header_row + 1)
            for field, wanted in self.criteria.items()
            if not (f"={row[field - 1]}" == wanted if isinstance(wanted, str) else row[field - 1] in wanted)
        }

    def _filter(self, Field, Criteria1):
        self.criteria[Field] = Criteria1
        self.ApplyFilter()

    def _show(self, hidden):
        assert hidden is False
        self.hidden = set()

    Hidden = property(None, _show)
