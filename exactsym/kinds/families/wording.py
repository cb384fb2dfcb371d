"""One run of a family, in words."""

from collections.abc import Sequence
from fractions import Fraction

from exactsym.exact.rationals import readable
from exactsym.groups.perm import Perm
from exactsym.kinds.families.family import Family, Setting, names_of
from exactsym.kinds.periodic.traps import short_name

MOST_SHOWN = 12


def listing(items: Sequence[object], separator: str = ", ") -> str:
    shown = separator.join(map(str, items[:MOST_SHOWN]))
    return shown if len(items) <= MOST_SHOWN else f"{shown} and {len(items) - MOST_SHOWN:,} more"


def _value_phrase(family: Family, name: str, value: Fraction) -> str:
    grid = family.box.grid[name]
    end = {grid[0]: "its lower end, ", grid[-1]: "its upper end, "}.get(value, "")
    return f"{name} is at {end}{readable(value)}"


def _setting_phrase(family: Family, setting: Setting) -> str:
    if isinstance(setting, Perm):
        effect = "does nothing" if setting.is_identity else f"applies {short_name(family.group, setting)}"
        return f"the unknown step {effect}"
    return listing([_value_phrase(family, name, value) for name, value in sorted(setting.items())], " and ")


def prefix_phrase(family: Family, picks: Sequence[tuple[int, Setting]]) -> str:
    parts = []
    for number, (step, (draw, setting)) in enumerate(zip(family.schedule.prefix, picks, strict=True), 1):
        if step.choices:
            parts.append(f"its step {number} draws choice {draw + 1}")
        if phrase := _setting_phrase(family, setting):
            parts.append(f"at its step {number} {phrase}")
    when = f"when {listing(parts, '; ')}" if parts else "with each parameter at the middle of its interval"
    return f"The prefix does not make up for it {when}."


def run_phrase(family: Family, order: Sequence[int], settings: Sequence[Setting]) -> str:
    """`order` counts from 0, and has one setting for each entry."""
    steps, parts = family.schedule.steps, []
    if family.schedule.order == "fair":
        parts.append(f"the steps repeat in the fair order {listing([index + 1 for index in order])}")
    values = {name: x for setting in settings if not isinstance(setting, Perm) for name, x in setting.items()}
    constant = all(
        setting == {name: values[name] for name in names_of(steps[index]) & values.keys()}
        for index, setting in zip(order, settings, strict=True)
        if not isinstance(setting, Perm)
    )
    if values and constant:
        parts.append(f"{_setting_phrase(family, values)}, at every step")
    for turn, setting in enumerate(settings, 1):
        if isinstance(setting, Perm) or (setting and not constant):
            parts.append(f"at step {turn} of every {len(order)} {_setting_phrase(family, setting)}")
    if not parts:
        return "It fails even with each parameter at the middle of its interval."
    return f"It fails when {listing(parts, '; ')}."
