"""The numbers that tune the local search. The benchmark justifies each number."""

HOT, COLD = 1.0, 0.06
"""The temperature at the two ends of a round, as multiples of what is at stake in a step."""
REPAIR_TEMPERATURE = 1.5
"""The same for as long as no plan keeps the limits."""
DAY_AT_STAKE, LATEST_AT_STAKE, CHANGE_AT_STAKE = 0.5, 0.1, 0.7
"""Of a step's days where each delivery counts, the same where only the latest does, and of one change."""
ONLY_LATENESS_AT_STAKE = 1.1
"""Of a step's days where little but lateness counts. With less, the search is trapped in its first sequences."""
LATE_SHARE = 0.15
"""Where money counts too, a late day is at stake for so many of the orders. Counted for all, it would keep the search
too hot to settle the small sums, and send every shipment the quickest way."""
LEAST_AT_STAKE = 0.02
"""Of a step's worth, where options hardly differ."""
FULL_TEMPERATURE_MOVES, NO_TEMPERATURE_MOVES = 1_000, 10
"""Moves a run in a round. With fewer than the first there is no time to cool down, so it starts less hot."""
FIRST_ROUND_MOVES = 2_000
"""Moves a run. Each round is twice as long as the last."""
STILL_HOT = 0.1
"""Later in a round, a better plan from elsewhere waits for its end: it would undo what the cooling has settled."""
WORK_WEIGHT = 0.15
"""Where only time counts: what a day on a machine weighs against a day of delivery, for each machine."""

LEAST_PENALTY, MOST_PENALTY = 0.25, 200.0
"""For breaking a limit by its whole size, as multiples of an order's worth."""
CAP_PENALTY = 50.0
"""A cap's first penalty is high: it is an earlier stage's best, which is hard to find again once it is lost."""
PENALTY_RISE, PENALTY_FALL = 1.08, 0.988
"""After each slice: a limit that stays broken is penalised ever more, until room is made for it."""
BREACH = 0.01
"""What breaking a limit at all counts, as a share of its size."""

MENDING_MOVES, MENDING_HOT, MENDING_COLD = 200, 6.0, 1.5
"""The moves a run, and the temperatures, of a round that mends another technique's draft."""
MENDING_PENALTY = 20.0
"""Its least penalties, so high that the goal hardly counts."""
MENDING_SHARE = 0.75
"""Of the slices, while there is such a draft."""

CRITICAL_SHARE, CRITICAL_SHARE_OF_QUEUES = 0.15, 0.8
"""Of the moves, those on a chain of runs that sets a delivery: as a rule, and where only time counts."""
MOST_FOLLOWERS = 12
"""Later runs of its order that a moved run takes along to new places."""
MOST_RETIMED = 1500
"""A move that shifts more runs than this is given up."""
MARGIN, HEADROOM = 1.0, 2.0
"""A move is given up once it looks so many stakes too bad; or while its runs are being placed, so many times that."""
MOST_VISITS = 4
"""A run that one move retimes more often than this waits for itself."""
MACHINES_TRIED = 4

TABU_SECONDS = 0.15
"""Where only the latest delivery counts, the tabu search gets so long after each slice of annealing."""
LEAST_TENURE, TENURE_SPREAD, TENURE_A_RUN = 5, 8, 0.15
"""The moves for which the way back is barred: the least, and at random so many more, also for each critical run."""
STAY_A_RUN = 0.5
"""For each critical run, the most moves for which a run stays on its new machine."""
BARRED_SLOTS = 65_521
STALE_MOVES = 120_000
"""After so many without a better plan, it goes back to the best."""

SLICE_SECONDS = 0.02
"""Between two looks at the clock."""
