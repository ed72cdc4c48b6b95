"""How large a workbook may be. The limits lie well above real use, and keep a refusal quick."""

MEGABYTE = 2**20

FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 300 * MEGABYTE
READ_PART_BYTES = 100 * MEGABYTE
SMALL_PART_BYTES = 20 * MEGABYTE
"""For the list of sheets and the styles."""
ROWS = 100_000
CELLS = 1_000_000
NESTING = 50
REPEATS = 1_000
RUNS_IN_AN_ORDER = 5_000
RUNS = 50_000
SHIPMENTS = 200_000
HUBS = 60
"""The solvers keep an order's hubs in one 64-bit number."""
MACHINES = 1_000
BOOKINGS = RUNS
HOLIDAY_DAYS = 3_660
"""In one range."""
OVERRUN = 100
"""As a multiple of a run's length."""
STUDY_CASES = 2_000
CARRIERS = 50
CARRIER_ROWS = 5_000
MATERIALS = 5_000
USES = 50_000
PURCHASES = 20_000
CHANGEOVERS = 50_000
WEEKS = 500
"""Different sets of Hours, holidays and departures."""
CALENDAR_YEARS = 20
"""How far from the Plan start a holiday may lie, where firms keep their own hours."""
IMPORT_BYTES = 20 * MEGABYTE
