"""The planner renames things. The test keeps to the first names, and translates at the workbook's edge."""

import json
import re

from cmssos_xl.workbook.schema import SHEETS

from ..support.typist import Typist

NEW_NAMES = {
    "service": {"Saw": "Bandsaw", "Laser": "Beam", "Bench": "Trestle", "Booth": "Cabin", "Spray": "Mister"},
    "firm": {"Ash": "Alder", "Birch": "Beech", "Cedar": "Cypress"},
    "step": {"Cut": "Trim", "Paint": "Coat"},
    "product": {"Stool": "Tabouret", "Shelf": "Rack"},
    "material": {"Tube": "Pipe"},
}


class Names:
    def __init__(self):
        self.new, self.first = {}, {}

    def rename(self, book, name, new, *, in_journeys):
        """As Replace all does it. Journeys is hidden, so the planner may well miss it."""
        for sheet in (sheet for sheet in SHEETS if sheet != "Journeys" or in_journeys):
            for cells in list(book.workbook.sheet(sheet).rows()):
                for cell in (cell for cell in cells if cell.value == name):
                    cell.value = new
        self.new[name], self.first[new] = new, name

    def in_text(self, text):
        return re.sub(r"\w+", lambda word: self.first.get(word[0], word[0]), text) if self.first else text

    def in_json(self, result):
        return json.loads(self.in_text(json.dumps(result, ensure_ascii=False)))


class Translator(Typist):
    """A typist that takes and gives the first names."""

    def __init__(self, path, names, only=None):
        super().__init__(path, only)
        self._names = names

    def _records(self, sheet, like):
        like = {title: self._names.new.get(value, value) for title, value in like.items()}
        return {
            number: {title: self._names.first.get(value, value) for title, value in row.items()}
            for number, row in super()._records(sheet, like).items()
        }

    def _put(self, sheet, number, cells):
        super()._put(sheet, number, {title: self._names.new.get(value, value) for title, value in cells.items()})
