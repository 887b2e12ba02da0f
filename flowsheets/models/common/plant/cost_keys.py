"""The section `[costs]`: its keys, their checks, and the units of money."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from condunits.costing.indices import index_of
from condunits.costing.laws import INSTALLATION_FACTOR, PUMP_EFFICIENCY, PUMP_HEAD
from condunits.costing.plant_costing import LAW_SETS, PRICES, UTILITY_PRICES
from condunits.costing.quotation import BASES, USUAL_EXPONENT
from condunits.costing.release_2 import COST_LAWS, EVAPORATOR_LAWS
from flowsheets.case import keys
from flowsheets.case.former_laws import FORMER_LAWS
from flowsheets.case.keys import Choice, Key, Quantity, Specification, Text, Whole, Written, naming
from flowsheets.case.model import Model, OwnResults
from flowsheets.case.shown_units import AS_IT_IS
from flowsheets.case.spellings import HOURS_A_YEAR
from property_packages.common.errors import SpecificationError

QUOTATIONS = "costs.quotations"
_NUMBER = Quantity("", "25", inclusive=True)
_RATE = Quantity("", "0.92")
_YEAR = Whole(1950, 2100)
_LONGEST_CURRENCY = 12
FORMER_KEYS: dict[str, Key] = {
    "costs.evaporator.law": Choice(("by_kind", *EVAPORATOR_LAWS)),
    **{
        f"costs.{kind}.{name}": _NUMBER.but(inclusive=name != "cost_index")
        for kind, law in COST_LAWS.items()
        for name in vars(law)
    },
}
COST_KEYS: dict[str, Key] = {
    **{f"costs.{name}": _NUMBER.but(default=number) for name, number in PRICES.items()},
    "costs.operating_hours_per_year": Quantity(
        HOURS_A_YEAR, "8000 h/yr", PRICES["operating_hours_per_year"], upper=8784, needs_unit=False
    ),
    "costs.steam_co2_per_tonne": _NUMBER.but(example="0.17", default=0),
    "costs.power_co2_per_kwh": _NUMBER.but(example="0.0004", default=0),
    "costs.pump_head": keys.LENGTH.but(default=f"{PUMP_HEAD:g} m", inclusive=True),
    "costs.pump_efficiency": keys.FRACTION.but(default=f"{100 * PUMP_EFFICIENCY:g} %", inclusive=False),
    "costs.cooling_water_rise": keys.TEMPERATURE_DIFFERENCE.but(default="10 K"),
    "costs.currency": Text(),
    "costs.exchange_rate": _RATE,
    "costs.year": _YEAR,
    "costs.laws": Choice(LAW_SETS, "auto"),
    **FORMER_KEYS,
}
SIZE_KEYS: dict[str, Key] = {
    "area": keys.AREA,
    "power": Quantity("W", "300 kW"),
    "flow": keys.MASS_FLOW,
    "size": Quantity("", "2.5"),
}
QUOTATION_KEYS: dict[str, Key] = {
    "price": _NUMBER.but(example="250000"),
    **SIZE_KEYS,
    "exponent": Quantity("", "0.6", USUAL_EXPONENT, upper=2, inclusive=True),
    "year": _YEAR,
    "cost_index": Quantity("", "800"),
    "basis": Choice(BASES, "bought"),
    "installation_factor": Quantity("", "2", INSTALLATION_FACTOR, lower=1, inclusive=True),
}


def quoted_names(written: Mapping[str, Written]) -> list[str]:
    return list(dict.fromkeys(key.split(".")[2] for key in written if key.startswith(f"{QUOTATIONS}.")))


def laws_in(given: Specification) -> str:
    """A case that was written for release 2's laws keeps them, unless it names others."""
    is_former = given[FORMER_LAWS] or given.given(*FORMER_KEYS)
    return "release_2" if is_former and given["costs.laws"] == "auto" else given["costs.laws"]


def money_units(written: Mapping[str, Written]) -> dict[str, str]:
    currency = written.get("costs.currency")
    money = f"{AS_IT_IS} {currency.strip()}" if isinstance(currency, str) else AS_IT_IS
    by_year = ("annual_cost", "capital_cost", "cooling_water_cost", "power_cost", "steam_cost", "cleaning_cost")
    return {
        **dict.fromkeys(by_year, f"{money} per year"),
        **dict.fromkeys(("installed_cost", "purchased_cost"), money),
        "cost_per_tonne": f"{money} per tonne evaporated",
        "annual_co2": f"{AS_IT_IS} t per year",
        "currency": "",
        "cost_year": "",
    }


def _defaults_for(written: Mapping[str, Written]) -> dict[str, Key]:
    """The keys whose defaults follow the case's currency and year. A fault in either is reported when it is read."""
    defaults: dict[str, float] = {}
    with suppress(SpecificationError):
        rate = _RATE.read("costs.exchange_rate", written.get("costs.exchange_rate", 1))
        defaults |= {name: rate * price for name, price in UTILITY_PRICES.items()}
    with suppress(SpecificationError):
        defaults["cost_index"] = index_of(_YEAR.read("costs.year", written.get("costs.year")))
    return {f"costs.{name}": _NUMBER.but(default=number) for name, number in defaults.items()}


def with_costs(model: Model[OwnResults]) -> Model[OwnResults]:
    """With what depends on the case: its quotations' keys, and its currency."""

    def keys_for(written: Mapping[str, Written]) -> Mapping[str, Key]:
        if QUOTATIONS in written:
            raise SpecificationError(f"{QUOTATIONS}: give each a section with a name, as [{QUOTATIONS}.evaporator].")
        names = quoted_names(written)
        quoted = {f"{QUOTATIONS}.{name}.{key}": kind for name in names for key, kind in QUOTATION_KEYS.items()}
        return {**(model.keys_for(written) if model.keys_for else model.keys), **_defaults_for(written), **quoted}

    def shown_units_for(written: Mapping[str, Written]) -> Mapping[str, str]:
        own = model.shown_units_for(written) if model.shown_units_for else model.shown_units
        return {**own, **money_units(written)}

    def check_keys(given: Specification) -> None:
        model.check_keys(given)
        _check_currency(given)
        _check_year(given, "costs")
        for name in quoted_names(given.written):
            _check_quotation(given, f"{QUOTATIONS}.{name}")

    return replace(model, keys_for=keys_for, shown_units_for=shown_units_for, check_keys=check_keys)


def _check_currency(given: Specification) -> None:
    name = given["costs.currency"]
    if name is None:
        if given.given("costs.exchange_rate"):
            given.require("costs.currency", why='Name the currency that costs.exchange_rate is for, such as "EUR".')
        return
    # It heads columns and labels axes, where a second dollar sign would start a formula.
    is_plain = all(unicodedata.category(sign).startswith(("L", "M", "Sc")) or sign in " ." for sign in name)
    if not is_plain or len(name) > _LONGEST_CURRENCY or name.count("$") > 1:
        raise SpecificationError(
            f"costs.currency: {name!r} is no currency's name. Give up to {_LONGEST_CURRENCY} letters or its sign, such "
            'as "EUR" or "€".'
        )
    if name.upper() not in ("USD", "US$", "$"):
        given.require("costs.exchange_rate", why=f"The laws are in US dollars, so give what one costs in {name}.")


def _check_year(given: Specification, section: str) -> None:
    if given[f"{section}.year"] and not given.given(f"{section}.cost_index"):
        with naming(f"{section}.year"):
            index_of(given[f"{section}.year"])


def _check_quotation(given: Specification, section: str) -> None:
    given.require(f"{section}.price", why="Give the price that was quoted, in the case's currency.")
    if not given.one_of(*(f"{section}.{key}" for key in SIZE_KEYS), required=False):
        given.forbid(f"{section}.exponent", why="without the area, power, flow or size that the price was for")
    _check_year(given, section)
