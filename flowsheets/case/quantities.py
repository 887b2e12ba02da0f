"""Quantities as people write them, such as "10 t/h", as SI numbers."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from numbers import Real
from typing import Any
from unicodedata import normalize

from flowsheets.case.numerals import AMBIGUOUS, NUMERAL, with_point
from flowsheets.case.spellings import DIFFERENCE, MASS_FRACTION, known_unit, pressure_reference
from property_packages.common.errors import SpecificationError

_ATMOSPHERE = 101325.0  # not from property_packages.algebra, which would make listing the examples load NumPy
_BY_VOLUME = {"kg/s": "m^3/s", "kg": "m^3", MASS_FRACTION: "kg/m^3"}
_LONGEST_UNIT = 60
_TYPOGRAPHY = str.maketrans("·⋅∙•×−–‑º˚”“", '*****---°°""')
_QUARTERS = {ord("¼"): " 1/4", ord("½"): " 1/2", ord("¾"): " 3/4"}
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_EXPONENT = re.compile(r"(?:[eE]| ?[x*] ?10\^)([-+]?\d+)")
_INCH_FRACTION = re.compile(r'(?:(\d{1,3})[ -])?(\d\d?)/([1-9]\d?) ?(in|inch|inches|")', re.IGNORECASE)
# Why a unit that is refused will not do, by a pattern in it.
_CAUSES = {
    r"(?i)\btons?\b": "a ton is ambiguous. Write t for 1,000 kg, or short_ton",
    r"\b(?:m(?i:pa|w|j)|M(?i:l|g))": "its letter case is ambiguous, or wrong: m is milli and M is mega",
    r"(?i)\b[ns]m\^?3|\bscf": "standard and normal volumes are ambiguous. Give the mass, or the actual volume",
}
_NOT_BY_MASS = "it must be the solute's share by mass, or its mass in a volume, as in g/L"


class Reading(float):
    """A number that comes with a `warning`; or that is `by_volume`, and needs a density to become a mass."""

    warning = ""
    by_volume = False


@dataclass(frozen=True)
class Conversion:
    """From a written unit to SI. `read_as` names the unit if its spelling is not a known one."""

    factor: float = 1.0
    offset: float = 0.0
    by_volume: bool = False
    read_as: str = ""

    def from_si(self, number: Any) -> Any:
        """A number, or an array of them."""
        return (number - self.offset) / self.factor


def registry() -> Any:
    # Pyomo's, because building a second registry takes a third of a second.
    from pyomo.core.base.units_container import units

    return units.pint_registry


def _by_pint(unit: str | None, si_unit: str) -> Conversion | None:
    if unit is None:
        return None
    try:
        parsed, wanted = registry().parse_units(unit), si_unit or "dimensionless"
        # pint takes angles for pure numbers, which would let "45 %" pass as an angle.
        if ("radian" in str(registry().get_root_units(parsed)[1])) != (si_unit == "rad"):
            return None
        offset = registry().convert(0.0, parsed, wanted)
        return Conversion(registry().convert(1.0, parsed, wanted) - offset, offset)
    except Exception:  # pint raises many kinds of error for text that is not a unit
        return None


def _known(text: str, si_unit: str) -> Conversion | None:
    if found := _by_pint(known_unit(text, si_unit), si_unit):
        return found
    if (volume := _BY_VOLUME.get(si_unit)) and (found := _by_pint(known_unit(text, volume), volume)):
        return replace(found, by_volume=True)
    unit, reference = (si_unit == "Pa" and pressure_reference(text)) or ("", "")
    if reference and (found := _by_pint(known_unit(unit, si_unit), si_unit)):
        sign, offset = -1 if reference == "vacuum" else 1, 0.0 if reference == "absolute" else _ATMOSPHERE
        return Conversion(sign * found.factor, offset)
    return None


def _literal(text: str, si_unit: str) -> Conversion | None:
    """What pint makes of the text: as it stands, or else with all that follows a slash below the line."""
    text = re.sub(r"(?<=[A-Za-z])\.(?=[A-Za-z])", " ", re.sub(r"(?<=[a-z])([23])\.?", r"^\1 ", text))
    if not re.fullmatch(r"(?:[^\W\d]|[%°/*() ]|\^-?\d(?![\d^])|^1(?=/))+", text):
        return None
    # pint takes these for a millitonne and for the chemists' calorie.
    text = re.sub(r"(?<![Pp]as)cal\b", "cal_it", re.sub(r"\bmt(ons?)?\b", "t", text))
    above, slash, below = text.partition("/")
    below = re.sub(r"\b(m|kg)K\b", r"\1 K", below).replace("/", " ")
    for unit in [text, f"{above}/({below})"] if slash else [text]:
        if found := _by_pint(unit, si_unit):
            if si_unit == MASS_FRACTION and not all(_by_pint(w, "kg") or _by_pint(w, "") for w in _words(unit)):
                return None  # such as mol/mol and mL/L, which are pure numbers to pint
            return replace(found, read_as=str(registry().parse_units(unit)))
    return None


def _words(unit: str) -> list[str]:
    return re.findall(r"[^\W\d]+", unit)


@cache
def conversion(unit: str, si_unit: str) -> Conversion | None:
    """How a number in `unit`, as `split_quantity` gives it, comes to `si_unit`; None if it does not."""
    if len(unit) > _LONGEST_UNIT or re.search(r"(?<!metric )(?<!short )(?<!long )\btons?\b", unit.lower()):
        return None
    if unit in ("", si_unit):
        return Conversion()
    known, literal = _known(unit, si_unit), _literal(unit, si_unit)
    if not (known and literal):
        return known or literal
    if math.isclose(known.factor, literal.factor) and math.isclose(known.offset, literal.offset):
        return replace(literal, read_as="")  # to the last digit, on which the identifier of a stored sweep rests
    return literal  # the letter case matters, as in Mm and Mt


@lru_cache(maxsize=2048)  # a sweep's grid reads each value many times
def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit's text. The number is NaN if its separators are ambiguous, as in 50,000."""
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY).translate(_QUARTERS)
        text = normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).replace("−", "-")
    text = " ".join(text.split())
    if inches := _INCH_FRACTION.fullmatch(text):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), inches[4]
    match = NUMERAL.fullmatch(text)
    if not match:
        return None
    exponent = _EXPONENT.match(match[2])
    unit = match[2][exponent.end() if exponent else 0 :].strip().replace("**", "^")
    if ("," in match[1] and AMBIGUOUS.fullmatch(match[1])) or match[1].endswith(",") or re.match(r"'?\d(?!/)", unit):
        return math.nan, unit
    try:
        return float(f"{with_point(match[1], '.')}e{exponent[1] if exponent else 0}"), unit
    except ValueError:
        return math.nan, unit


def to_si(key: str, written: object, si_unit: str, example: str, needs_unit: bool = True) -> float:
    """A case's value as an SI number, or as a `Reading`. `si_unit` is empty for a pure number, which needs no unit."""
    is_bare = example[-1:].isdecimal() and " " not in example or example.startswith("[")
    like = f"like {key} = {example}" if is_bare else f'like {key} = "{example}"'
    parts = split_quantity(str(written)) if isinstance(written, str | Real) else None
    if parts is None or math.isinf(parts[0]):
        raise SpecificationError(f"{key}: {written!r} is not a quantity. Write it {like}.")
    number, unit = parts
    if math.isnan(number):
        raise SpecificationError(
            f"{key}: the number in {written!r} is ambiguous. Use a decimal point and no thousands separator."
        )
    if si_unit and needs_unit and not unit:
        raise SpecificationError(f"{key}: {written!r} has no unit. Write it {like}.")
    found, wanted = conversion(unit, si_unit), "K" if si_unit == DIFFERENCE else si_unit
    if found is None:
        cause = next((cause for pattern, cause in _CAUSES.items() if re.search(pattern, unit)), "")
        if si_unit == MASS_FRACTION:
            cause = _NOT_BY_MASS
        cause = cause or f"it is unknown or has the wrong dimension for {wanted or 'a pure number'}"
        raise SpecificationError(f"{key}: the unit of {written!r} will not do: {cause}. Write it {like}.")
    if found.factor < 0 and number < 0:
        raise SpecificationError(
            f"{key}: {written!r} is ambiguous. Write a vacuum without the sign, or as a negative gauge pressure."
        )
    result = number * found.factor + found.offset
    if not math.isfinite(result):
        raise SpecificationError(f"{key}: {written!r} is too large. Write it {like}.")
    if not (found.by_volume or found.read_as):
        return result
    reading = Reading(result)
    reading.by_volume = found.by_volume
    if found.read_as:
        reading.warning = (
            f"{key}: '{unit}' is not a known spelling, and was read as {found.read_as}, so that {written!r} is "
            f"{f'{result:.6g} {wanted}'.strip()}. If that is not what you mean, write it {like}."
        )
    return reading
