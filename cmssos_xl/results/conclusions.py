"""What a study found, in a sentence."""

from collections.abc import Callable, Sequence

from ..findings import listed
from ..model.outcome import Front
from ..model.plan import CheckedPlan
from ..wording import Wording, counted, percent
from .study_tables import Line

MOST_NAMES = 4
LEAST_GAINS = {"cost": 0.005, "time": 0.005, "lateness": 0.005, "quality": 0.0005}
"""Less would be shown as nothing."""


def of_scenarios(lines: Sequence[Line], words: Wording) -> str:
    """Name the scenario that gains most on each figure, and those without a plan."""
    cases = [line for line in lines if line.answer.case.changes]
    planned = [line for line in cases if line.answer.outcome.plan]
    base = Line(lines[0].base, lines[0].base)
    if base.answer.outcome.plan is None:
        names = listed((line.name for line in planned), most=MOST_NAMES)
        others = "nor in any scenario"
        if names:
            others = f"but there is with {names}"
        return f"As the workbook stands there is no plan, {others}."
    gains: dict[str, list[str]] = {}
    for figure, least in LEAST_GAINS.items():
        sign = -1 if figure == "quality" else 1
        by_line = [(sign * ((base.measure(figure) or 0) - (line.measure(figure) or 0)), line.name) for line in planned]
        gain, name = max(by_line, key=lambda pair: pair[0], default=(0.0, ""))
        if gain > least:
            gains.setdefault(name, []).append(_gain(figure, gain, words))
    winners = "; ".join(f"{name} {listed(gained)}" for name, gained in gains.items())
    sentence = ""
    if gains:
        sentence = f"Against the plan that Solve would pick, {winners}."
    sentence = sentence or "No scenario is cheaper, quicker or of better quality than the plan that Solve would pick."
    without = [line.name for line in cases if not line.answer.outcome.plan]
    if without:
        return f"{sentence} There is no plan with {listed(without, most=MOST_NAMES)}."
    return sentence


def of_sweep(lines: Sequence[Line], words: Wording) -> str:
    """Say how the figures move from the first value to the last, and where there is no plan."""
    planned = [line for line in lines if line.answer.outcome.plan]
    if not planned:
        return f"{lines[0].name}: there is no plan at any value."
    texts: dict[str, Callable[[float], str]] = {
        "cost": words.money,
        "time": words.span,
        "lateness": words.span,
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
    if planned[1:]:
        span = f"from {planned[0].label} to {planned[-1].label}"
    else:
        span = f"at {planned[0].label}"
    found = listed(moves) or ("the figures stay the same" if planned[1:] else "there is a plan")
    without = [line.label for line in lines if not line.answer.outcome.plan]
    ending = ""
    if without:
        ending = f" There is no plan at {listed(without, most=MOST_NAMES)}."
    return f"{lines[0].name}: {span}, {found}.{ending}"


def of_front(front: Front, words: Wording) -> str:
    """Say what the fastest plan costs, and which plan Solve would pick."""
    plans = front.plans
    cheapest = plans[0].figures
    fastest = min((plan.figures for plan in plans), key=lambda figures: round(figures.time, 6))
    if not plans[1:]:
        return f"There is nothing to trade: one plan is best on all three figures, at {_figures(plans[0], words)}."
    if cheapest.time - fastest.time > LEAST_GAINS["time"]:
        trade = f"the fastest saves {words.span(cheapest.time - fastest.time)}"
        trade += f" for {words.money(fastest.cost - cheapest.cost)} more than the cheapest"
    else:
        trade = "none is faster than the cheapest"
    sentence = f"Of {counted(len(plans), 'plan')}, {trade}."
    if front.picked is None:
        return sentence
    pick = "Of these, Solve would pick"
    if front.complete:
        pick = "Solve would pick"
    return f"{sentence} {pick} plan {front.picked + 1}: {_figures(plans[front.picked], words)}."


def _figures(plan: CheckedPlan, words: Wording) -> str:
    cost, time, quality = plan.figures
    return f"{words.money(cost)}, {words.span(time)} and {percent(quality)} quality"


def _gain(figure: str, gain: float, words: Wording) -> str:
    if figure == "cost":
        return f"saves the most money ({words.money(gain)})"
    if figure == "quality":
        return f"raises quality most ({100 * gain:.1f} points)"
    return f"{'saves the most time' if figure == 'time' else 'cuts lateness most'} ({words.span(gain)})"
