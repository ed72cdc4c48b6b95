"""What a study found, in a sentence."""

from collections.abc import Callable, Sequence

from ..findings import listed
from ..model.outcome import Front
from ..model.plan import CheckedPlan
from ..wording import Wording, counted, percent
from .front_tables import late_orders
from .study_tables import CaseResult

MOST_NAMES = 4
LEAST_GAINS = {"lateness": 0.005, "cost": 0.005, "time": 0.005, "quality": 0.0005}
"""A smaller gain would be rounded to zero when it is shown."""


def of_scenarios(lines: Sequence[CaseResult], words: Wording) -> str:
    """Say what matters most first: no plan, then lateness, then money, then what is gained."""
    cases = [line for line in lines if line.answer.case.changes]
    planned = [line for line in cases if line.answer.outcome.plan]
    base = CaseResult(lines[0].base, lines[0].base)
    if base.answer.outcome.plan is None:
        names = listed((line.name for line in planned), most=MOST_NAMES)
        others = f"but there is with {names}" if names else "nor in any scenario"
        return f"As the workbook stands there is no plan, {others}."
    without = [line.name for line in cases if not line.answer.outcome.plan]
    is_proven = all(line.answer.outcome.status != "no_plan" for line in cases)
    lack = "There is no plan" if is_proven else "No plan was found"
    sentences = [f"{lack} with {listed(without, most=MOST_NAMES)}."] * bool(without)
    worse = sorted(planned, key=lambda line: -(line.measure("lateness") or 0.0))
    delays = [f"{line.name} {text}." for line in worse if (text := _newly_late(line, words))]
    sentences += delays[:MOST_NAMES]
    if delays[MOST_NAMES:]:
        sentences.append(f"Orders are later in {counted(len(delays) - MOST_NAMES, 'more scenario')} too.")
    if planned:
        dearest = max(planned, key=lambda line: line.measure("cost") or 0.0)
        if (more := (dearest.measure("cost") or 0.0) - (base.measure("cost") or 0.0)) > LEAST_GAINS["cost"]:
            sentences.append(f"{dearest.name} costs most: {words.money(more)} more than the base.")
        slowest = max(planned, key=lambda line: line.measure("time") or 0.0)
        if (longer := (slowest.measure("time") or 0.0) - (base.measure("time") or 0.0)) > LEAST_GAINS["time"]:
            sentences.append(f"{slowest.name} is slowest: {words.span(longer)} more than the base.")
    sentences.append(_on_gains(base, [line for line in planned if not _newly_late(line, words)], words))
    if any(line.answer.outcome.status == "feasible" for line in (base, *planned)):
        sentences.append("These are the best plans that were found, and not all are proven best.")
    return " ".join(filter(None, sentences)) or "No scenario changes lateness, cost or time."


def _newly_late(line: CaseResult, words: Wording) -> str:
    """Say which orders are later against their Due than in the base."""
    before, after = line.base.outcome.plan, line.answer.outcome.plan
    assert before and after
    pairs = zip(before.orders, after.orders, strict=True)
    later = sorted(
        (new for old, new in pairs if new.days_late > old.days_late + LEAST_GAINS["lateness"]),
        key=lambda order: -order.days_late,
    )
    if not later or after.lateness <= before.lateness + LEAST_GAINS["lateness"]:
        return ""
    return f"makes {listed((f'{order.name} {words.late(order.days_late)}' for order in later), most=MOST_NAMES)}"


def _on_gains(base: CaseResult, lines: Sequence[CaseResult], words: Wording) -> str:
    """Name the scenario that gains most on each figure. A gain in quality counts only if it costs nothing."""
    gains: dict[str, list[str]] = {}
    for figure, least in LEAST_GAINS.items():
        sign = -1 if figure == "quality" else 1
        fair = (line for line in lines if figure != "quality" or (line.change("cost") or 0.0) <= 0)
        by_line = [(sign * ((base.measure(figure) or 0) - (line.measure(figure) or 0)), line.name) for line in fair]
        gain, name = max(by_line, key=lambda pair: pair[0], default=(0.0, ""))
        if gain > least:
            gains.setdefault(name, []).append(_gain(figure, gain, words))
    winners = "; ".join(f"{name} {listed(gained)}" for name, gained in gains.items())
    return winners and f"Against the plan that Solve would pick, {winners}."


def of_sweep(lines: Sequence[CaseResult], words: Wording) -> str:
    """Say how the figures move from the first value to the last, and where there is no plan."""
    planned = [line for line in lines if line.answer.outcome.plan]
    if not planned:
        return f"{lines[0].name}: there is no plan at any value."
    texts: dict[str, Callable[[float], str]] = {
        "lateness": words.lateness,
        "cost": words.money,
        "time": words.span,
        "quality": percent,
    }
    moves = []
    for figure, text in texts.items():
        values = [value for line in planned if (value := line.measure(figure)) is not None]
        if values and text(min(values)) != text(max(values)):
            ends = (values[0], values[-1])
            is_monotone = {min(values), max(values)} == set(ends)
            way = f"goes from {text(ends[0])} to {text(ends[1])}"
            moves.append(
                f"{figure} {way if is_monotone else f'lies between {text(min(values))} and {text(max(values))}'}"
            )
    span = f"from {planned[0].label} to {planned[-1].label}" if planned[1:] else f"at {planned[0].label}"
    found = listed(moves) or ("the figures stay the same" if planned[1:] else "there is a plan")
    without = [line.label for line in lines if not line.answer.outcome.plan]
    ending = f" There is no plan at {listed(without, most=MOST_NAMES)}." if without else ""
    return f"{lines[0].name}: {span}, {found}.{ending}"


def of_front(front: Front, words: Wording) -> str:
    """Say what the fastest plan costs, which plan Solve would pick, and what keeping the dates costs."""
    return " ".join(filter(None, [_on_late_plans(front), _on_the_trade(front, words), _on_a_later_plan(front, words)]))


def _on_late_plans(front: Front) -> str:
    on_time = [number for number, plan in enumerate(front.plans, 1) if not any(order.is_late for order in plan.orders)]
    if not on_time:
        return "No plan listed keeps every Due."
    if late := len(front.plans) - len(on_time):
        misses = f"{counted(late, 'plan')} listed {'misses' if late == 1 else 'miss'} a Due"
        return f"{misses}; plan {on_time[0]} is the cheapest of those that keep them all."
    return ""


def _on_a_later_plan(front: Front, words: Wording) -> str:
    saving = front.plans[0].figures.cost - front.later.figures.cost if front.later else 0.0
    if not front.later or saving <= LEAST_GAINS["cost"]:
        return ""
    late = late_orders(front.later, words)
    advice = "To have such plans listed, give a Cost of a late day in Settings."
    return f"A plan that is {words.money(saving)} cheaper than these keeps every limit, but has {late}. {advice}"


def _on_the_trade(front: Front, words: Wording) -> str:
    plans = front.plans
    cheapest = plans[0].figures
    fastest = min((plan.figures for plan in plans), key=lambda figures: round(figures.time, 6))
    if not (plans[1:] or front.complete):
        return f"The search found one plan, at {_figures(plans[0], words)}. More time might find others, and better."
    if not plans[1:]:
        among = f" of those {front.scope}" * bool(front.scope)
        return f"There is nothing to trade: one plan{among} is best on all figures, at {_figures(plans[0], words)}."
    if cheapest.time - fastest.time > LEAST_GAINS["time"]:
        trade = f"the fastest saves {words.span(cheapest.time - fastest.time)}"
        trade += f" for {words.money(fastest.cost - cheapest.cost)} more than the cheapest"
    else:
        trade = "none is faster than the cheapest"
    sentence = f"Of {counted(len(plans), 'plan')}, {trade}."
    if front.picked is None:
        return sentence
    pick = "Solve would pick" if front.complete else "Of these, Solve would pick"
    return f"{sentence} {pick} plan {front.picked + 1}: {_figures(plans[front.picked], words)}."


def _figures(plan: CheckedPlan, words: Wording) -> str:
    cost, time, quality = plan.figures
    figures = listed([words.money(cost), words.span(time), *[f"{percent(quality)} quality"] * (quality < 1)])
    return f"{figures}, with {late}" if (late := late_orders(plan, words)) else figures


def _gain(figure: str, gain: float, words: Wording) -> str:
    if figure == "cost":
        return f"saves the most money ({words.money(gain)})"
    if figure == "quality":
        return f"raises quality most ({100 * gain:.1f} points)"
    if figure == "time":
        return f"saves the most time ({words.span(gain)})"
    return f"cuts lateness most ({words.lateness(gain)})"
