"""What a fund pays: the kinds of pension, and the terms that they share."""

import datetime
from typing import NamedTuple

from pensionkit._checks import arguments as check
from pensionkit._core.family import FORMULAS
from pensionkit._core.states import MODELS

BENEFITS = ("own", "spouse", "orphans", "children")


class Kind(NamedTuple):
    """What a status means."""

    #: Whose mortality ends the pension. A "certain" one has none.
    life: str
    benefits: tuple[str, ...] = ("own",)
    #: Whether the pension is still to begin, at the retirement age.
    waits: bool = False
    #: The term of the plan at which the pension ends. With none, it is for life.
    ends_at: str = ""
    #: Anybody younger is more likely a child, listed under a parent's status.
    youngest: int = 0


KINDS = {
    "active": Kind("active", BENEFITS, waits=True),
    "disabled": Kind("disabled", BENEFITS, youngest=17),
    "retired": Kind("retired", BENEFITS, youngest=26),
    "widow": Kind("widow", youngest=16),
    "orphan": Kind("certain", ends_at="end_age"),
    "child": Kind("certain", ends_at="end_age"),
    "annuitant": Kind("retired"),
    "bridge": Kind("retired", ends_at="retirement_age"),
    "deferred": Kind("retired", ("own", "spouse", "orphans"), waits=True),
}
STATUSES = tuple(KINDS)


class Plan(NamedTuple):
    """The arguments of `fund.value` that say what is paid, and how it is valued."""

    spouse: float
    child: float
    frequency: int
    retirement_age: int
    end_age: int
    increase: float
    date: str | datetime.date | None
    base_year: int | None
    model: str | None
    formulas: str

    def checked(self) -> "Plan":
        """The plan, if each of its terms is allowed."""
        check.one_of("model", "rational" if self.model is None else self.model, MODELS)
        check.one_of("formulas", self.formulas, FORMULAS)
        check.growth(self.increase)
        return self._replace(
            spouse=check.share("spouse", self.spouse),
            child=check.share("child", self.child),
            frequency=check.one_whole("frequency", self.frequency, 1),
            retirement_age=check.one_whole("retirement_age", self.retirement_age, 0),
            end_age=check.one_whole("end_age", self.end_age, 0, 100),
        )
