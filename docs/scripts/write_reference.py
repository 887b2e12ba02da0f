"""Writes the tables of case keys and the tutorials' notebooks: `python docs/scripts/write_reference.py`."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from fnmatch import fnmatch
from pathlib import Path

import jupytext

from condunits.core.factors import FACTORS
from condunits.core.registry import UNIT_TYPES
from flowsheets.case.keys import Choice, Flag, Key, OneOrList, Points, Quantity, Text, Whole, WordOr
from flowsheets.case.model import MODELS, Case
from flowsheets.models.common.plant.effect_keys import SURFACE_KEYS
from flowsheets.models.common.plant.keys import CONDENSER_KEYS, PLANT_KEYS
from flowsheets.models.flowsheet.keys import type_named
from flowsheets.models.flowsheet.types.base import CaseUnit

DOCS = Path(__file__).parent.parent
MEANINGS = tomllib.loads((Path(__file__).parent / "meanings.toml").read_text(encoding="utf-8"))
MEANINGS["all"] |= {f"factors.{name}": f"multiplies {what}" for name, what in FACTORS.items()}
INTRODUCTION = """# Case keys

<!-- Written by docs/scripts/write_reference.py, from the keys themselves. -->

`feed.flow` means `flow` under `[feed]`. A quantity's example shows its kind, and [any unit](units.md) of that kind will
do. Where a key takes a list, that has one value for each effect, hottest first, unless its meaning says otherwise. The
sections for studies are on their own pages: [`[optimize]`](../how-to/optimize.md),
[`[calibrate]`](../how-to/calibrate.md), [`[uncertainty]`](../how-to/confidence.md),
[`[scenarios]` and `[envelope]`](../how-to/year.md#scenarios), and [`[as_built]`](../how-to/year.md#a-plant-as-built).
"""


def takes(kind: Key) -> str:
    match kind:
        case Quantity():
            most = f", up to {kind.shown(kind.upper, is_upper=True)}" if kind.upper < math.inf else ""
            return f'like `"{kind.example}"`{most}' if kind.example.strip("0123456789.") else f"a number{most}"
        case Whole():
            return f"{kind.lower} to {kind.upper}"
        case Choice():
            return ", ".join(f"`{word}`" for word in kind.choices)
        case Flag():
            return "`true` or `false`"
        case Text():
            return "a name"
        case Points():
            return f'points, like `["{kind.place.example}", 0.8]`'
        case OneOrList():
            return f"{takes(kind.item)}; or a list"
        case WordOr():
            return f"{takes(Choice(kind.words))}, or {takes(kind.otherwise)}"
    return ""


def meaning(key: str, *groups: str) -> str:
    """From the first group that has it, where a key's own entry comes before a pattern."""
    for entries in (MEANINGS[group] for group in (*groups, "all")):
        if found := entries.get(key) or next((text for name, text in entries.items() if fnmatch(key, name)), None):
            return found
    raise KeyError(f"{key} of {groups[0]} has no entry in meanings.toml")


def table(title: str, keys: Mapping[str, Key], *groups: str, is_of_a_unit: bool = False) -> str:
    rows = [title, "", "| key | takes | meaning |", "|---|---|---|"]
    for key, kind in keys.items():
        written = str(kind.default).lower() if isinstance(kind.default, bool) else kind.default
        default = "" if written is None else f". Default `{written}`"
        name = key.partition(".")[2] if is_of_a_unit else key
        rows.append(f"| `{name}` | {(takes(kind) + default).lstrip('. ')} | {meaning(key, *groups)} |")
    return "\n".join(rows) + "\n"


def tables() -> Iterator[str]:
    keys = {model: Case(model, {}).definition.keys for model in MODELS}
    factors = {
        key: kind for key, kind in keys["flowsheet"].items() if key.startswith(("factors.", "laws.", "cleaning."))
    }
    condensers = [keys[model] for model in MODELS if model.endswith("condenser")]
    cooling = {key: kind for key, kind in condensers[0].items() if all(key in each for each in condensers)}
    cooling = {key: kind for key, kind in cooling.items() if key.startswith(("vapor.", "cooling."))}

    def own(model: str, shared: Mapping[str, Key]) -> dict[str, Key]:
        return {key: kind for key, kind in keys[model].items() if key not in shared and key not in factors}

    yield table("## evaporator_train", own("evaporator_train", PLANT_KEYS), "evaporator_train")
    yield "## flowsheet\n\nEach `[units.NAME]` has a `type`, and the keys of that type.\n"
    for name in (name for name, kind in UNIT_TYPES.items() if issubclass(kind, CaseUnit)):
        of_train = {"effect": (SURFACE_KEYS, "surface"), "condenser": (CONDENSER_KEYS, "condenser")}
        shared, section = of_train.get(name, ({}, ""))
        every = type_named(name).all_keys({}, name)
        listed = {key: kind for key, kind in every.items() if key.partition(".")[2] not in shared}
        note = f"\n\nIt also takes a train's `{section}` keys." if section else ""
        yield table(f"### {name}{note}", listed, "flowsheet", "evaporator_train", is_of_a_unit=True)
    yield table("## Both kinds of plant", PLANT_KEYS, "all")
    yield table("## All condensers", cooling, "all")
    for model in (model for model in MODELS if model.endswith("condenser")):
        yield table(f"## {model}", own(model, cooling), model)
    yield table("## coil_tank", own("coil_tank", {}), "coil_tank")
    yield table("## Every model\n\nA case takes the factors of the correlations that it uses.", factors, "all")


def notebook(page: Path) -> str:
    book = jupytext.read(page)
    book.metadata = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
    for number, cell in enumerate(book.cells):
        cell.id = f"cell-{number}"  # which would be random
        cell.source = re.sub(r"\A# (\w+\.py)\n", r"%%writefile \1\n", cell.source)
    return jupytext.writes(book, "ipynb") + "\n"


def generated() -> dict[Path, str]:
    notebooks = {page.with_suffix(".ipynb"): notebook(page) for page in sorted((DOCS / "tutorials").glob("*.md"))}
    return {DOCS / "reference" / "keys.md": "\n".join([INTRODUCTION, *tables()]), **notebooks}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
