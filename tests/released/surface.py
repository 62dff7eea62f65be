"""Describe the package's public names, options and results, as JSON.

Run on a release, it writes that release's record: python surface.py > VERSION.json
"""

import importlib
import inspect
import json

import numpy as np

import pensionkit as pk
from pensionkit.cli import main

MODULES = (
    "bases bases.recovery basis children cli commutation disability exits plots "
    "printed "
    "refund show sliders survivors"
)


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name} {default(p.default)}" for p in parameters]


def default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return value.__name__ if callable(value) else repr(value)


def names():
    """Each public name, with its parameters or its fields."""
    found = {}
    for module in ["pensionkit", *(f"pensionkit.{name}" for name in MODULES.split())]:
        for name in importlib.import_module(module).__all__:
            thing = getattr(importlib.import_module(module), name)
            found[key := f"{module}.{name}"] = list(getattr(thing, "_fields", ()))
            if inspect.isfunction(thing):
                found[key] = signature(thing)
            elif inspect.isclass(thing) and not found[key]:
                for member, part in vars(thing).items():
                    if member in ("__init__", "__getitem__") or member[0] != "_":
                        is_function = inspect.isfunction(part)
                        found[f"{key}.{member}"] = (
                            signature(part) if is_function else []
                        )
    return found


def options():
    return {
        name: [f"{' '.join(p.opts)} {p.required}" for p in command.params]
        for name, command in main.commands.items()
    }


def results():
    """Every formula on a made-up basis, with recovery and every optional column."""
    x = np.arange(55, 81)
    wave = 1 + 0.2 * np.sin(x)
    q = np.append(0.01 * 1.15 ** (x[:-1] - 55), 1)
    work = {"q_active": 0.008, "disability": 0.05, "q_disabled": 0.04, "recovery": 0.1}
    family = {"married": 0.7, "married_disabled": 0.5, "children": 0.6}
    family |= {"children_disabled": 0.9, "child_age": 14}
    columns = {name: level * wave for name, level in (work | family).items()}
    basis = pk.Basis(x, q=q, q_widow=q, widow_age=np.maximum(x - 2.2, 55), **columns)
    case, m = (basis, 58, 0.03), {"frequency": 12}
    values = {
        "annuity": [pk.annuity(*case), pk.annuity(*case, term=5, deferment=2, **m)],
        "pure_endowment": pk.pure_endowment(*case, term=5),
        "commutation_numbers": pk.commutation_numbers(basis, 0.03).loc[60],
        "exit_values": pk.exits.exit_values(basis, 58, 3, 0.03, average_rate=0.1),
        "rational": pk.disability.rational(*case, **m),
        "practical": pk.disability.practical(*case, **m),
        "cohort_table": pk.disability.cohort_table(basis, 0.03).loc[60],
        "widow_pension": pk.survivors.widow_pension(*case, status="active", **m),
        "orphan_pension": pk.survivors.orphan_pension(*case, status="disabled", **m),
        "child_pension": pk.children.child_pension(*case, **m),
        "evk_child_pension": pk.children.evk_child_pension(*case, **m),
        "residual_value": pk.refund.residual_value(*case, premium=7.3, frequency=4),
        "tables": pk.tables(basis, 0.03).loc[[58, 70]].fillna(0),
        "tables, prorata": pk.tables(basis, 0.03, prorata=True).loc[58].dropna(),
    }
    return {name: np.ravel(value).tolist() for name, value in values.items()}


if __name__ == "__main__":
    record = {"names": names(), "options": options(), "results": results()}
    print(json.dumps(record, indent=1))
