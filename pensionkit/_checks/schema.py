"""The columns of a basis, and the groups that they fall into."""

#: Every column that a basis can hold, with its meaning.
COLUMNS = {
    "q": "the mortality of all lives",
    "l": "the survivors, on any radix",
    "q_active": "the mortality of the active",
    "disability": "the probability of becoming disabled",
    "q_disabled": "the mortality of the disabled",
    "recovery": "the probability of recovery",
    "married": "the share married at death",
    "widow_age": "the wife's age at the member's death",
    "q_widow": "the probability that a widow's pension ends, by her own age",
    "children": "the mean number of entitled children",
    "child_age": "the mean age of the entitled children",
    "married_disabled": "the share married among the disabled",
    "children_disabled": "the mean number of children of the disabled",
    "children_exact": "the mean number of entitled children at the exact age",
    "improvement": "the yearly relative fall in mortality",
}

DECREMENTS = ("q_active", "disability", "q_disabled")
RATES = ("q", *DECREMENTS, "recovery", "q_widow")
PROBABILITIES = (*RATES, "married", "married_disabled")
FAMILY = ("married", "widow_age", "children", "child_age", "children_exact")
OLDEST = 200
