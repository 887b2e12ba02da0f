"""The kinds of key that a case file holds. Each model lists its own in `KEYS`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, replace
from itertools import islice, product
from numbers import Integral, Real
from typing import Any, Protocol, Self, TypeAlias, TypeVar, cast
from unicodedata import normalize

from flowsheets.case.quantities import Conversion, Reading, conversion, split_quantity, to_si
from flowsheets.case.spellings import DIFFERENCE, MASS_FRACTION
from flowsheets.case.stated_limits import onto_limits, stated
from property_packages.common.errors import SpecificationError, suggestion

Written: TypeAlias = "str | float | Sequence[Written] | Mapping[str, Written] | None"
"""A value as a case file has it, such as "10 t/h". None leaves the key out."""
Value: TypeAlias = "float | str | Sequence[Value]"
"""A checked value, in SI units."""
Density: TypeAlias = "Callable[[Specification, str], float]"
"""That of the stream which a key describes, in kg/m3. It raises SpecificationError if the case does not settle it."""
Item = TypeVar("Item")
SOLVE = "solve"
"""In place of a number, it asks for that number."""
DEEPEST = 20
_LONGEST_KEY = 200
_MOST_POINTS = 4
_MOST_STARTS = 400


class Key(Protocol):
    @property
    def default(self) -> Written:
        """As it would be written in a case; None if there is none."""

    def read(self, key: str, written: Written) -> Value:
        """Raises SpecificationError for a value that is not of this kind."""


@dataclass(frozen=True)
class Quantity:
    """A number with a unit. It must exceed `lower`, or may equal it if `inclusive`.

    Unless it `needs_unit`, a bare number is in `si_unit`.
    """

    si_unit: str
    example: str
    default: Written = None
    lower: float = 0.0
    upper: float = math.inf
    inclusive: bool = False
    needs_unit: bool = True
    is_whole: bool = False
    """Whether an optimiser must end at a whole number, though the equations take any."""

    def read(self, key: str, written: Written) -> float:
        number = self.to_si(key, written)
        return number if is_by_volume(number) and number > 0 else self.check(key, number, written)

    def to_si(self, key: str, written: Written) -> float:
        """Whatever its size."""
        return to_si(key, written, self.si_unit, self.example, self.needs_unit)

    def conversion(self, unit: str) -> Conversion:
        """For a unit that has been read."""
        return conversion(unit, self.si_unit) or Conversion()

    def check(self, key: str, number: float, written: Written) -> float:
        """`number`, if it is in range."""
        number = onto_limits(number, self.lower, self.upper)
        if number > self.upper:
            rule = f"at most {self.shown(self.upper, is_upper=True)}"
        elif number < self.lower or (number == self.lower and not self.inclusive):
            rule = f"{'at least' if self.inclusive else 'above'} {self.shown(self.lower, is_upper=False)}"
        else:
            return number
        if self.example.endswith("%") and "%" not in str(written) and number > 1:
            rule += " (a bare number is a fraction)"
        raise SpecificationError(f'{key}: {written!r} is out of range. It must be {rule}, such as "{self.example}".')

    def shown(self, limit: float, is_upper: bool) -> str:
        _, unit = split_quantity(self.example) or (0.0, "")
        return f"{stated(self.conversion(unit).from_si(limit), is_upper)} {unit}".strip()

    def but(self, **changes: Any) -> Quantity:
        return replace(self, **changes)


@dataclass(frozen=True)
class Whole:
    lower: int
    upper: int
    default: int | None = None

    def read(self, key: str, written: Written) -> int:
        if isinstance(written, str) and written.strip().isdecimal() and len(written) < 20:
            written = int(written)
        number = written if isinstance(written, int | float) and not isinstance(written, bool) else math.nan
        if not self.lower <= number <= self.upper or number % 1:
            raise SpecificationError(f"{key}: {written!r} must be a whole number from {self.lower} to {self.upper}.")
        return int(number)


@dataclass(frozen=True)
class Choice:
    """One of a few words, in any letter case."""

    choices: Sequence[str]
    default: str | None = None

    @staticmethod
    def plain(written: Written) -> str:
        return normalize("NFKC", str(written)).strip().lower().replace("-", "_").replace(" ", "_")

    def read(self, key: str, written: Written) -> str:
        word = self.plain(written)
        for choice in self.choices:
            if word == choice.lower():
                return choice
        raise SpecificationError(f"{key}: {written!r} is not a choice. {suggestion(word, self.choices)}")


@dataclass(frozen=True)
class Flag:
    default: bool | None = False

    def read(self, key: str, written: Written) -> bool:
        if str(written).lower() not in ("true", "false"):
            raise SpecificationError(f"{key}: {written!r} must be true or false.")
        return str(written).lower() == "true"


@dataclass(frozen=True)
class Text:
    default: str | None = None

    def read(self, key: str, written: Written) -> str:
        if not isinstance(written, str) or not written.strip():
            raise SpecificationError(f"{key}: {written!r} must be text in quotes.")
        return written.strip()


@dataclass(frozen=True)
class OneOrList:
    """One value, or a list of them."""

    item: Key

    @property
    def default(self) -> Written:
        return self.item.default

    def read(self, key: str, written: Written) -> Value:
        if not isinstance(written, list):
            return self.item.read(key, written)
        if not written:
            raise SpecificationError(f"{key}: the list is empty. Give at least one value, or leave the key out.")
        return [self.item.read(key, item) for item in written]


@dataclass(frozen=True)
class WordOr:
    """One of `words`, or else a value of another kind."""

    words: Sequence[str]
    otherwise: Key
    default: Written = None

    def read(self, key: str, written: Written) -> Value:
        if isinstance(written, str) and written.strip()[:1].isalpha():
            return Choice(self.words).read(key, written)
        return self.otherwise.read(key, written)


@dataclass(frozen=True)
class Points:
    """A few points of a curve, each a `place` and a factor. A study may move the factors."""

    place: Quantity
    default: None = None

    def read(self, key: str, written: Written) -> list[tuple[float, float]]:
        pairs = written if isinstance(written, list) else []
        if not 2 <= len(pairs) <= _MOST_POINTS or any(not isinstance(pair, list) or len(pair) != 2 for pair in pairs):
            raise SpecificationError(
                f'{key}: give 2 to {_MOST_POINTS} points, each like ["{self.place.example}", 0.8], with the factor '
                "last."
            )
        points = [(self.place.read(key, place), FACTOR.read(key, factor)) for place, factor in pairs]
        if len(dict(points)) < len(points):
            raise SpecificationError(f"{key}: two points stand at one place. Remove one.")
        return points


@dataclass(frozen=True)
class Custom:
    read: Callable[[str, Written], Value]
    default: Written = None


TEMPERATURE = Quantity("K", "100 degC")
TEMPERATURE_DIFFERENCE = Quantity(DIFFERENCE, "5 K")
PRESSURE = Quantity("Pa", "250 kPa")
MASS_FLOW = Quantity("kg/s", "2.5 kg/s")
LENGTH = Quantity("m", "1.5 m")
AREA = Quantity("m^2", "10 m^2")
COUNT = Quantity("", "4")
FACTOR = Quantity("", "0.8")
FRACTION = Quantity("", "15 %", upper=1.0, inclusive=True)
CONCENTRATION = FRACTION.but(si_unit=MASS_FRACTION, needs_unit=False)
ANGLE = Quantity("rad", "30 deg", upper=math.pi)
COEFFICIENT = Quantity("W/m^2/K", "2000 W/m^2/K")
CONDUCTIVITY = Quantity("W/m/K", "16 W/m/K")
FOULING = Quantity("m^2*K/W", "1e-4 m^2*K/W", default="0 m^2*K/W", inclusive=True)


def quantity_in(kind: Key) -> Quantity | None:
    """The kind of number that a key takes, if it takes one that can vary smoothly."""
    if isinstance(kind, OneOrList):
        return quantity_in(kind.item)
    if isinstance(kind, WordOr):
        return quantity_in(kind.otherwise)
    return kind if isinstance(kind, Quantity) else None


def is_solve(written: Written) -> bool:
    return isinstance(written, str) and written.strip().lower() == SOLVE


def _knows_solve(kind: Key) -> bool:
    """Whether its model has a meaning of its own for the word, as for a list of sizes."""
    return _knows_solve(kind.item) if isinstance(kind, OneOrList) else isinstance(kind, WordOr) and SOLVE in kind.words


def _starts_for(key: str, kind: Key, quantity: Quantity) -> list[float]:
    """Numbers in SI units that may stand in for one which is to be solved for, the most typical first."""
    known = [each for each in (kind.default, quantity.example) if split_quantity(str(each))]
    typical = next((number for each in known if (number := float(quantity.to_si(key, each)))), 1.0)
    if quantity.si_unit == "K":
        starts = [typical + shift for shift in (0, -40, -70, 30, -100, -130, 70)]
    else:
        starts = [typical * factor for factor in (1, 0.3, 3, 0.1, 10, 0.02, 50)]
    return [each for each in starts if quantity.lower < each <= quantity.upper]


class Specification(dict[str, Any]):
    """A case's values in SI units, by dotted key. A key that is left out and has no default reads as None.

    Each is a `Value` of the type that its key's kind reads, which no one annotation can say. With `density`, those
    that were written by volume are by mass here.
    """

    def __init__(self, written: Mapping[str, Written], keys: Mapping[str, Key], density: Density | None = None) -> None:
        super().__init__()
        self.written, self._keys, self._density = dict(written), keys, density
        self.by_volume: dict[str, float] = {}
        """Those keys, and their values in m3/s, m3 or kg/m3."""
        self.unknown: dict[str, list[int] | None] = {}
        """The keys that are written "solve", with the places in their lists. Here they have numbers to start from."""
        self._warnings: dict[str, list[str]] = {}
        for key in written:
            is_empty_section = written[key] == {} and any(known.startswith(f"{key}.") for known in keys)
            if key not in keys and not is_empty_section:
                raise SpecificationError(unknown_key(key, keys))
        self._read(keys)

    @property
    def warnings(self) -> list[str]:
        """How each unit was read whose spelling is not a known one."""
        return list(dict.fromkeys(warning for warnings in self._warnings.values() for warning in warnings))

    def __copy__(self) -> Self:
        """Several times as quick as the general way, which a sweep would take at every point."""
        twin = dict.__new__(type(self))
        twin.update(self)
        vars(twin).update(vars(self))
        return twin

    def with_values(self, changes: Mapping[str, Written]) -> Specification:
        """A copy with other values for some of the model's keys, which is much quicker than to read them all."""
        changed = copy(self)
        changed.written = {key: value for key, value in {**self.written, **changes}.items() if value is not None}
        changed.by_volume = {key: number for key, number in self.by_volume.items() if key not in changes}
        changed._warnings = {key: warnings for key, warnings in self._warnings.items() if key not in changes}
        changed.unknown = {key: places for key, places in self.unknown.items() if key not in changes}
        changed._read(changes)
        return changed

    def _read(self, keys: Iterable[str]) -> None:
        for key in keys:
            source = self.written.get(key, self._keys[key].default)
            self[key] = None if source is None else self._noted(key, self._read_one(key, source))
        # Concentrations come first, because the density of a flow depends on them.
        for key in sorted(self.by_volume, key=lambda key: not self._is_concentration(key)) if self._density else ():
            self._convert_to_mass(key)

    def _read_one(self, key: str, written: Written) -> Value:
        kind, entries = self._keys[key], as_list(written)
        places = [place for place, entry in enumerate(entries) if is_solve(entry)]
        if not places or _knows_solve(kind):
            return kind.read(key, written)
        if (quantity := quantity_in(kind)) is None or key.startswith("optimize."):
            raise SpecificationError(f"{key}: only a number that can vary smoothly can be solved for. Give it a value.")
        start = _starts_for(key, kind, quantity)[0]
        if not isinstance(written, list):
            self.unknown[key] = None
            return start
        if not isinstance(kind, OneOrList):
            return kind.read(key, written)  # which refuses a list
        self.unknown[key] = places
        return [start if is_solve(entry) else kind.item.read(key, entry) for entry in entries]

    @property
    def unknown_count(self) -> int:
        return sum(len(places or [0]) for places in self.unknown.values())

    def start_where(self, check: Callable[[Specification], None]) -> None:
        """Choose starting numbers for the unknown keys that `check` does not refuse. It raises if there are none."""
        kinds = {key: self._keys[key] for key, places in self.unknown.items() if places is None}
        options = [_starts_for(key, kind, cast(Quantity, quantity_in(kind))) for key, kind in kinds.items()]
        refusals = []
        for starts in islice(product(*options), _MOST_STARTS):
            self.update(zip(kinds, starts, strict=True))
            try:
                return check(self)
            except SpecificationError as error:
                refusals.append(error)
        raise refusals[0]

    def _noted(self, key: str, value: Value) -> Value:
        """`value` with plain numbers in place of any `Reading`."""
        if isinstance(value, list | tuple):
            return type(value)(self._noted(key, item) for item in value)
        if not isinstance(value, Reading):
            return value
        if value.warning:
            self._warnings.setdefault(key, []).append(value.warning)
        if value.by_volume:
            if isinstance(self._keys[key], OneOrList | Custom):
                raise SpecificationError(f"{key}: it cannot be given by volume. Give it by mass.")
            self.by_volume[key] = float(value)
        return float(value)

    def _is_concentration(self, key: str) -> bool:
        return getattr(self._keys[key], "si_unit", "") == MASS_FRACTION

    def _convert_to_mass(self, key: str) -> None:
        assert self._density
        amount = self.by_volume[key]
        try:
            if not self._is_concentration(key):
                self[key] = amount * float(self._density(self, key))
                return
            # The density depends on the answer, but weakly. Half steps come up to it from below.
            self[key] = 0.0
            for _ in range(200):
                step = (amount / float(self._density(self, key)) - self[key]) / 2
                self[key] += step
                if abs(step) < 1e-15:
                    return
            raise SpecificationError("no one concentration has it, with this density.")
        except SpecificationError as error:
            raise SpecificationError(
                f"{key}: {self.written[key]!r} is by volume, and cannot be converted: {error} Give it by mass instead."
            ) from None

    def as_masses(self) -> dict[str, str]:
        """The keys that were written by volume, as they would be written by mass."""
        return {key: f"{self[key]!r} {getattr(self._keys[key], 'si_unit', '')}" for key in self.by_volume}

    def kind(self, key: str) -> Key:
        return self._keys[key]

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that the user wrote."""
        return [key for key in keys if key in self.written]

    def has_section(self, section: str) -> bool:
        return any(f"{key}.".startswith(f"{section}.") for key in self.written)

    def require(self, *keys: str, why: str = "") -> None:
        missing = [key for key in keys if key not in self.written and self[key] is None]
        if missing:
            raise SpecificationError(f"{', '.join(missing)}: missing. {why or 'Add it to the case.'}")

    def forbid(self, *keys: str, why: str) -> None:
        """Refuse keys that would have no effect, so that none is ignored silently."""
        if extra := self.given(*keys):
            raise SpecificationError(f"{', '.join(extra)}: not used {why}. Remove it from the case.")

    def one_of(self, *keys: str, required: bool = True) -> str | None:
        """The only one of `keys` that the user wrote."""
        found = self.given(*keys)
        if len(found) > 1:
            raise SpecificationError(f"{' and '.join(found)}: too many specifications. Give only one of them.")
        if required and not found:
            raise SpecificationError(f"{' or '.join(keys)}: missing. Give one of them.")
        return found[0] if found else None


def require_short(key: str) -> None:
    if len(key) > _LONGEST_KEY or key.count(".") > DEEPEST:
        raise SpecificationError(
            f"{key[:40]}...: this name is too long or nested too deep to be a key. Write one such as feed.flow."
        )


def flattened(
    table: Mapping[str, Written], spelled: Callable[[str], str] = str.lower, prefix: str = ""
) -> Iterator[tuple[str, Written]]:
    """By dotted keys."""
    for name, content in table.items():
        key = prefix + spelled(str(name).strip())
        require_short(key)
        if isinstance(content, Mapping) and content:  # an empty section stays, as a request for its defaults
            yield from flattened(content, spelled, f"{key}.")
        else:
            yield key, plain(key, content)


def plain(key: str, content: Any, depth: int = 0) -> Written:
    """With Python's own numbers, text and lists in place of NumPy's and of tuples."""
    if depth > DEEPEST:
        raise SpecificationError(f"{key}: its value is nested over {DEEPEST} deep. Check its brackets.")
    if isinstance(content, Real) and not isinstance(content, bool):
        # By its digits, so that a float32 of 0.1 is 0.1.
        return (
            int(content)
            if isinstance(content, Integral)
            else float(str(content) if hasattr(content, "dtype") else content)
        )
    if type(content).__module__.startswith(("numpy", "pandas")) and hasattr(content, "tolist"):
        content = content.tolist()
    if isinstance(content, Mapping):
        return {name: plain(key, item, depth + 1) for name, item in content.items()}
    return [plain(key, item, depth + 1) for item in content] if isinstance(content, list | tuple) else content


def unknown_key(key: str, keys: Mapping[str, Key]) -> str:
    require_short(key)
    section, _, name = key.rpartition(".")
    neighbours = [known for known in keys if known.rpartition(".")[0] == section]
    elsewhere = [known for known in keys if known.rpartition(".")[2] == name]
    if any(known.startswith(f"{key}.") for known in keys):
        return f"{key}: this is a section. Write [{key}], with its keys below it."
    hint = suggestion(key, keys if elsewhere or not neighbours else neighbours)
    sections = dict.fromkeys(known.partition(".")[0] for known in keys)
    return f"{key}: not a key of this model. {hint or 'Its sections are: ' + ', '.join(sections) + '.'}"


@contextmanager
def naming(key: str, remedy: str = "") -> Iterator[None]:
    """Put the key before a refusal that comes from a library which does not know it."""
    try:
        yield
    except SpecificationError as error:
        raise SpecificationError(f"{key}: {error}{remedy}") from None


def is_by_volume(value: object) -> bool:
    return isinstance(value, Reading) and value.by_volume


def as_list(given: Item | list[Item] | None) -> list[Item]:
    if given is None:
        return []
    return given if isinstance(given, list) else [given]


def entries_of(value: Value) -> list[Any]:
    """A key's value as a list, with its factor in place of each point."""
    return [entry[-1] if isinstance(entry, tuple) else entry for entry in as_list(value)]


def plain_unit(quantity: Quantity) -> str:
    """Its SI unit, as a case may write it; empty for a pure number."""
    return {DIFFERENCE: "K", MASS_FRACTION: ""}.get(quantity.si_unit, quantity.si_unit)


def is_fraction(quantity: Quantity) -> bool:
    return quantity.si_unit == MASS_FRACTION or quantity.example.endswith("%")
