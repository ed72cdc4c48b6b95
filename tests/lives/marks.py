"""What is the planner's own in a workbook: a sheet, a column in Orders and in Bookings, and notes on cells."""

OWN_SHEET = "My jottings"
PLACES = {"Orders": ("Orders", "Delivered orders"), "Bookings": ("Bookings", "Delivered runs")}
MARKED = (OWN_SHEET, "Offers", *PLACES["Orders"], *PLACES["Bookings"])


class Marks:
    def __init__(self):
        self.marks = {}
        """By text: the sheet, what names the row, and whether it has a note too."""
        self._count = 0

    def add_sheet(self, book):
        sheet = book.workbook.add_sheet(OWN_SHEET)
        sheet.cell(1, 1).value = "Ring the bank"
        sheet.cell(2, 1).formula = "COUNTA(Orders!A:A)"
        book.note("Offers", {"Service": "Laser"}, "Ask for Jo")

    def add_some(self, book, random):
        for sheet, most in (("Orders", 1), ("Bookings", 3)):
            rows = [row for row in book.rows(sheet) if "My remark" not in row]
            for row in random.sample(rows, min(most, len(rows))):
                like = {title: row[title] for title in ("Order", "Step", "Run") if title in row}
                self._count += 1
                book.type(sheet, like, My_remark=(text := f"mark {self._count}"))
                # A note on an order would outlast the row's cells, which are all that a cancellation clears.
                if with_note := sheet == "Bookings" and random.random() < 0.5:
                    book.note(sheet, like, text)
                self.marks[text] = sheet, like, with_note

    def forget_deleted_orders(self, book):
        """The planner has deleted their own cells with them."""
        kept = {row.get("My remark") for sheet in PLACES["Orders"] for row in book.rows(sheet)}
        self.marks = {text: mark for text, mark in self.marks.items() if mark[0] != "Orders" or text in kept}

    def hold(self, book, after):
        """Each is there once, in its own row, wherever that has gone."""
        sheet = book.workbook.sheet(OWN_SHEET)
        own = sheet.cell(1, 1).value, sheet.cell(2, 1).formula.lstrip("="), set(book.notes("Offers").values())
        assert own == ("Ring the bank", "COUNTA(Orders!A:A)", {"Ask for Jo"}), f"{after} has changed the planner's own"
        found = {}
        for home, names in PLACES.items():
            for name in names:
                notes = book.notes(name)
                for number, row in book.numbered(name).items():
                    if text := row.get("My remark"):
                        assert text not in found, f"{after} has copied {text}"
                        like = {title: row.get(title) for title in self.marks[text][1]}
                        found[text] = home, like, notes.get(number) == text
        assert found == self.marks, f"{after} has lost or moved a cell of the planner's"
