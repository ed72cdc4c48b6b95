"""One-step books for the rules of format 4, to be worked out on paper."""

from .books import group, step
from .paper import SAW, Paper


def shop(*families):
    """An order of each family, or one of none. Each is cut on Saw for 100 in 2 days, and nothing is shipped."""
    book = Paper().saw_only().structure(step("Cut")).settings(Format=4, Today=0, Transport="none")
    for number, family in enumerate(families, 1):
        book = book.order(f"O{number}") if number > 1 else book
        book.set("Orders", -1, Family=family).set("Structure", Family="by order")
    return book


def with_setup(book):
    """Saw keeps its setup, which takes a day and costs 30."""
    return book.set("Services", SAW, Shares="setup").set("Offers", SAW, Setup_days=1, Setup_cost=30)


def with_loads(book):
    """Saw takes two pieces in a load, which costs 60."""
    return book.set("Services", SAW, Shares="loads").set("Offers", SAW, Batch=2, Load_cost=60)


def with_welders(book, number=1):
    """There are two saws, and each needs a welder."""
    book.add("Services", Service="Welders", SME="F1", Machines=number)
    return book.set("Services", SAW, Machines=2).set("Offers", SAW, With="Welders")


def with_tube(book, **cells):
    """Each piece takes 2, at 5 each."""
    book.add("Materials", Material="Tube", Cost=5, **cells)
    return book.add("Uses", Product="Box", Material="Tube", Quantity=2)


def with_van(book, name="Van", **cells):
    """From Monday 1 March, it takes the cut parts from A to B for 40, in a quarter of a day."""
    book.dated().settings(Transport="carriers")
    return book.add(
        "Carriers", Carrier=name, Shared="yes", **{"Leaves": "Mon-Fri 10:00", "Price": 40, "Days": 0.25} | cells
    )


def in_a_group(book, kind):
    """The steps are L and R, which both are cut. In a choice, L has a chance of 75%."""
    left, right = (0.75, 0.25) if kind == "choice" else (None, None)
    return book.structure(group("Both", kind), step("L", "Both", "Cut", left), step("R", "Both", "Cut", right))
