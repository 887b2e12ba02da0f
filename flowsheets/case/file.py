"""Case files: finding, reading, overriding and writing them."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Protocol, TypeAlias

from flowsheets.case.conditions.keys import DESIGN_VALUES, check_condition_keys
from flowsheets.case.keys import DEEPEST, SOLVE, Choice, Written, flattened, is_solve
from flowsheets.case.model import FORMAT, MODELS, Case
from flowsheets.case.study_keys import check_study_keys
from flowsheets.case.text_files import decode, read_bytes, unicode_encoding
from property_packages.common.errors import SpecificationError, suggestion

EXAMPLES = Path(__file__).parent.parent / "examples"
TABLE = "solution.table"
_LARGEST_FILE = 1_000_000
# tomllib takes time and memory by the square of a name's depth, so such a name is refused before it is parsed.
_DEEP_NAME = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{2 * DEEPEST}}}""")
_TOO_DEEP = f"sections or lists are nested over {DEEPEST} deep, which no case needs. Check the brackets and dots."
_SAME_IN_MOST_CODE_PAGES = str.maketrans("", "", "°º²³·µ")
_PLAIN_QUOTES = str.maketrans("“”„\xa0", '""" ')


class PyomoModel(Protocol):
    def clone(self) -> PyomoModel: ...


CaseSource: TypeAlias = Case | str | os.PathLike[str] | Mapping[str, Written] | PyomoModel | Callable[..., PyomoModel]


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def python_examples() -> dict[str, Path]:
    """By their files' names, which a case's never is."""
    return {path.name: path for path in sorted(EXAMPLES.glob("*.py"))}


def example_path(name: str) -> Path:
    if in_python := python_examples().get(f"{name.lower().removesuffix('.py')}.py"):
        return in_python
    stem = name.lower().removesuffix(".toml")
    if stem not in example_names():
        hint = "Check its path." if name.lower().endswith(".toml") else suggestion(stem, example_names())
        raise SpecificationError(f"{name}: no such file or bundled example. {hint}")
    return EXAMPLES / f"{stem}.toml"


def table_path(table: str | os.PathLike[str]) -> Path:
    """A file's own path; or, if there is no such file, that of the bundled table of this name."""
    bundled = {path.name: path for path in EXAMPLES.glob("*.csv")}
    return Path(table) if os.path.exists(table) else bundled.get(str(table), Path(table))


def load_case(source: CaseSource, overrides: Mapping[str, Written] | None = None) -> Case:
    """From a TOML file, an example's name, a mapping laid out like the file, or a user's model in any form."""
    if not isinstance(overrides, Mapping | None):
        raise SpecificationError('overrides: give a dictionary, such as {"feed.flow": "4 kg/s"}.')
    if (
        isinstance(source, str)
        and f"{source.removesuffix('.py')}.py" in python_examples()
        and not os.path.isfile(source)
    ):
        source = example_path(source)
    if isinstance(source, Case):
        case = source
    elif isinstance(source, Mapping):
        case = _from_mapping(source, "case")
    elif isinstance(source, str | os.PathLike) and Path(source).suffix.lower() != ".py":
        path = Path(source)
        # An output folder named after an example must not hide the example.
        if not os.path.exists(path) or (path.is_dir() and str(source) in example_names()):
            path = example_path(str(source))
        case = _from_mapping(read_toml(path), path.stem)
        if table := _named_table(case.written, path.parent):
            case = case.with_values({TABLE: str(table)})
    else:
        from flowsheets.case.user_model.case import case_of  # which imports Pyomo

        case = case_of(source)
    case = rated(case, overrides) if overrides else case
    if TABLE in case.written:  # so that the case is whole wherever it goes: to a worker, or into a file
        case = replace(case, written=case.definition.with_table(case.written))
    check_condition_keys(case.written)
    check_study_keys(case)
    return case


def rated(case: Case, overrides: Mapping[str, Written]) -> Case:
    """With the overrides. For each specification that they take from a plant as built, one that gave way comes back."""
    changed = case.with_overrides(overrides)
    design = {
        key.removeprefix(DESIGN_VALUES): each for key, each in changed.written.items() if key.startswith(DESIGN_VALUES)
    }
    if not design:
        return changed
    keys = changed.definition.keys
    waiting = [key for key in design if key in keys and is_solve(changed.written.get(key, SOLVE))]
    return changed.with_values({key: design[key] for key in waiting[: max(changed.lacks_since(case), 0)]})


def _named_table(written: Mapping[str, Written], folder: Path = Path()) -> Path | None:
    """Its path, which is written relative to `folder`. None if the case names none, or holds the table itself."""
    table = dict(flattened(written)).get(TABLE)
    return folder / str(table).strip() if isinstance(table, str | os.PathLike) and table != "" else None


def tables_named(source: object, overrides: Mapping[str, Written] | None) -> list[Path]:
    """The files that a case and its overrides name, which no output may replace."""
    tables = [_named_table(each) for each in (source, overrides) if isinstance(each, Mapping)]
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() != ".py" and os.path.isfile(source):
        with suppress(SpecificationError):  # `load_case` says what is wrong
            tables.append(_named_table(read_toml(Path(source)), Path(source).parent))
    return [table for table in tables if table]


def parse_value(text: str) -> Written:
    """A value from the command line: TOML if it is that, None if it is empty, and otherwise text."""
    try:
        return _toml(f"value = {text}")["value"]
    except RecursionError:
        raise SpecificationError(f"{text[:40]}...: {_TOO_DEEP}") from None
    except ValueError:
        return text.strip() or None


def parse_overrides(settings: Iterable[str]) -> dict[str, Written]:
    overrides = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise SpecificationError(f"--set {setting!r}: write KEY=VALUE, such as 'steam.temperature=120 degC'.")
        overrides[key.strip()] = parse_value(text)
    return overrides


def _toml(text: str) -> dict[str, Written]:
    if _DEEP_NAME.search(text):
        raise RecursionError  # as tomllib does for deep lists
    return tomllib.loads(text)


def read_toml(path: Path) -> dict[str, Written]:
    data = read_bytes(path, _LARGEST_FILE)
    text, is_legacy = decode(data), unicode_encoding(data) is None
    try:
        try:
            table = _toml(text)
        except tomllib.TOMLDecodeError:
            table = _toml(text.translate(_PLAIN_QUOTES))  # as a word processor leaves them
    except RecursionError:
        raise SpecificationError(f"{path}: {_TOO_DEEP}") from None
    except ValueError as error:
        remedy = 'Quantities go in quotes, as in flow = "10 t/h"; comments start with #.'
        if is_legacy:
            remedy += " Save it as UTF-8."
        raise SpecificationError(f"{path}: not valid TOML: {error}. {remedy}") from None
    for key, content in flattened(table) if is_legacy else ():
        if not str(content).translate(_SAME_IN_MOST_CODE_PAGES).isascii():
            raise SpecificationError(
                f"{key}: its letters are in a code page that {path} does not name. Save it as UTF-8."
            )
    return table


def _from_mapping(table: Mapping[str, Written], name: str) -> Case:
    written: dict[str, Written] = {}
    for key, content in flattened(table):
        if key in written:
            raise SpecificationError(f"{key}: given twice. Remove one.")
        if content is not None:
            written[key] = content
    if (version := written.pop("format", FORMAT)) != FORMAT:
        raise SpecificationError(f"format: {version!r} is not known to this release, which reads {FORMAT}. Upgrade.")
    if "model" not in written:
        raise SpecificationError(
            f'model: missing. Start the case with model = "...", one of: {", ".join(MODELS)}. If these are values for '
            "a model in Python, name its file as the case, and this one with --settings."
        )
    return Case(Choice(MODELS).read("model", written.pop("model")), written, name)
