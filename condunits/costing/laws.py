"""The published cost laws, as pure functions. Every price is in US dollars of 2023."""

from __future__ import annotations

from typing import NamedTuple

from condunits.core.declaration import CostLaw
from condunits.costing.indices import BASE_INDEX, COST_INDICES
from property_packages.algebra import GRAVITY, Number, smooth_max, smooth_positive, smooth_step

_SQUARE_FOOT = 0.09290304
# Seider et al., stainless tubes in a carbon-steel shell: 13,700 (A/ft²)^0.55 at an index of 500, 150 to 4,000 ft².
# It is moved to the other's index, so that a user's own coefficient means the same in both.
FALLING_FILM = CostLaw(0.0, 13700 * 567 / 500 / _SQUARE_FOOT**0.55, 0.55, 567.0, 2.45, 13.94, 371.6)
# Seider et al., rising film in carbon steel: 6,464 (A/ft²)^0.55 from 100 to 8,000 ft².
LONG_TUBE = CostLaw(0.0, 6464 / _SQUARE_FOOT**0.55, 0.55, 567.0, 2.45, 9.29, 743.2)
# Towler and Sinnott, table 7.2: U-tube shell-and-tube exchanger in m², and centrifugal compressor in kW.
EXCHANGER = CostLaw(28000.0, 54.0, 1.2, 532.9, 3.5, 10.0, 1000.0)
PROCESS_COMPRESSOR = CostLaw(580000.0, 20000.0, 0.6, 532.9, 2.5, 75.0, 30000.0)
# Seider et al., one-stage steam-jet ejector, in lb/(h torr).
EJECTOR = CostLaw(0.0, 1915.0, 0.41, 567.0, 2.5, 0.1, 100.0)
# WaterTAP's, by the square metre. It states no range, so the upper ends are ours.
INSTALLATION_FACTOR = 2.0
LARGE_EVAPORATOR = CostLaw(0.0, 1000.0, 1.0, COST_INDICES[2020], INSTALLATION_FACTOR, 0.0, 30000.0)
LARGE_EXCHANGER = CostLaw(0.0, 300.0, 1.0, COST_INDICES[2020], INSTALLATION_FACTOR, 0.0, 10000.0)

TONNES_A_DAY = 86.4  # in 1 kg/s
PUMP_HEAD, PUMP_EFFICIENCY = 15.0, 0.65
"""In metres, and as a share: our defaults for the pump that feeds a falling film."""
HIGHEST_EFFICIENCY = 0.92
_CHEAPEST_EXCHANGER = 700.0  # m². Above this Towler's price for a square metre rises, so two shells would beat one.
_USUAL_METAL = 1.5e-3 * 8000 * 6.0  # dollars in a square metre of 1.5 mm stainless steel


class Price(NamedTuple):
    purchased: Number
    installed: Number

    def times(self, factor: Number) -> Price:
        return Price(factor * self.purchased, factor * self.installed)


def total(*prices: Price) -> Price:
    return Price(sum(each.purchased for each in prices), sum(each.installed for each in prices))


def bought_for(dollars: Number, installation_factor: Number = INSTALLATION_FACTOR) -> Price:
    return Price(dollars, installation_factor * dollars)


def positive(size: Number) -> Number:
    """It keeps a power law defined while a solver steps through zero."""
    return smooth_positive(size, 1e-6)


def by_law(law: CostLaw, size: Number) -> Price:
    """`law` may also be a block with variables of the same names."""
    at_source = law.fixed + law.coefficient * positive(size) ** law.exponent
    return bought_for(at_source * BASE_INDEX / law.cost_index, law.installation_factor)


def _by_size(small: CostLaw, large: CostLaw, handover: float, size: Number) -> Price:
    """The first law up to about `handover`, and the second for what is beyond."""
    first = size / (1 + (size / handover) ** 8) ** (1 / 8)
    return total(by_law(small, first), by_law(large, size - first))


def process_evaporators(area: Number) -> Price:
    """All the effects of a plant, by their area in m²: Seider's falling film to its end, and then WaterTAP's law.

    >>> round(process_evaporators(100.0).purchased, -3)
    1017000.0
    """
    return _by_size(FALLING_FILM, LARGE_EVAPORATOR, FALLING_FILM.largest, area)


def further_body() -> Price:
    """What a second shell adds to the same area: the constant term of Towler's exchanger."""
    return bought_for(EXCHANGER.fixed * BASE_INDEX / EXCHANGER.cost_index)


def process_exchanger(area: Number) -> Price:
    """One preheater or condenser, by its area in m²: Towler's law, and then WaterTAP's."""
    return _by_size(EXCHANGER, LARGE_EXCHANGER, _CHEAPEST_EXCHANGER, area)


def distillation_plant(distillate: Number, area: Number) -> tuple[Price, Price]:
    """A whole multi-effect plant: the part that follows its distillate in kg/s, and the part for its area in m².

    It costs 6,291 D^-0.135 (0.6 + 0.4 (a/302.01)^0.8) installed for each m³/d in 2018, as watertap-reflo gives it.
    D is in m³/d, and a in m² for each kg/s.

    >>> round(total(*distillation_plant(5000 / 86.4, 27170.0)).installed / 5000, -1)
    3080.0
    """
    flow = positive(distillate)
    installed = 6291 * (TONNES_A_DAY * flow) ** 0.865 * BASE_INDEX / COST_INDICES[2018]
    whole = bought_for(installed / INSTALLATION_FACTOR)
    return whole.times(0.6), whole.times(0.4 * (positive(area) / flow / 302.01) ** 0.8)


def process_share(salinity: Number) -> Number:
    """From 0 for a brine of up to 12 %, where the distillation law ends, to 1 from 18 %."""
    return smooth_step(salinity, 0.15, 0.01)


def steam_compressor(flow: Number, pressure_ratio: Number, efficiency: Number) -> Price:
    """A fan or a one-stage blower for `flow` kg/s of steam: 7,364 m r (η/(1 - η))^0.7 in 2001.

    It is El-Sayed's law, as WaterTAP has it. The efficiency counts up to `HIGHEST_EFFICIENCY`.

    >>> round(steam_compressor(6.0, 1.25, 0.8).purchased, -3)
    295000.0
    """
    odds = positive(efficiency) / smooth_max(1 - efficiency, 1 - HIGHEST_EFFICIENCY, 1e-4)
    return bought_for(7364 * positive(flow) * pressure_ratio * odds**0.7 * BASE_INDEX / COST_INDICES[2001])


def metal_factor(metal: Number, area: Number) -> Number:
    """On the price of `area` m², whose wall and rings hold `metal` dollars' worth. It is 1 for 1.5 mm of stainless.

    The root is fitted to Corripio's factors for exchangers in carbon steel, titanium and nickel.

    >>> round(metal_factor(1.5e-3 * 4510 * 30, 1.0), 2)  # titanium
    1.68
    """
    return (positive(metal / _USUAL_METAL) / positive(area)) ** 0.5


def lifting_power(flow: Number, head: Number, efficiency: Number) -> Number:
    return flow * GRAVITY * head / efficiency
