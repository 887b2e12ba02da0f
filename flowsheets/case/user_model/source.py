"""Where a user's model comes from: the model itself, a function that builds it, or a file with such a function."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4
from warnings import catch_warnings, simplefilter, warn_explicit
from weakref import WeakValueDictionary

from pyomo.core.base.block import BlockData

from flowsheets.case.keys import Key, Written
from flowsheets.case.packing import Packed
from flowsheets.case.python_file import blaming, run_python_file
from flowsheets.case.user_model.kinds import key_of_argument
from flowsheets.case.user_model.prototype import Prototype
from property_packages.common.errors import RangeWarning, SpecificationError

_PROTOTYPES_KEPT = 12
_alive: WeakValueDictionary[str, ModelSource] = WeakValueDictionary()  # a forked worker has them already


class ModelSource:
    """`origin` is a model, a function that returns one, or either of them packed."""

    def __init__(self, origin: Any, name: str, token: str | None = None) -> None:
        self._given, self.name, self._token = origin, name, token or uuid4().hex
        self.prototypes: dict[str, Prototype] = {}
        """Those built lately, the newest last."""
        self.settings: Mapping[str, Written] = {}
        """Those that its file states."""
        _alive[self._token] = self

    @cached_property
    def _origin(self) -> Any:
        """Unpacked only for work, and not where Dask merely passes it on."""
        return self._given.unpack() if isinstance(self._given, Packed) else self._given

    @property
    def _is_function(self) -> bool:
        return not isinstance(self._origin, BlockData)

    @cached_property
    def _named_arguments(self) -> list[inspect.Parameter]:
        parameters = inspect.signature(self._origin).parameters.values() if self._is_function else ()
        return [each for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]

    @cached_property
    def arguments(self) -> dict[str, Key]:
        return {each.name: key_of_argument(each) for each in self._named_arguments}

    @cached_property
    def required(self) -> list[str]:
        return [each.name for each in self._named_arguments if each.default is each.empty]

    def prototype(self, arguments: Mapping[str, Any]) -> Prototype:
        label = repr(sorted(arguments.items()))
        self.prototypes[label] = self.prototypes.pop(label) if label in self.prototypes else self._built(arguments)
        if len(self.prototypes) > _PROTOTYPES_KEPT:
            del self.prototypes[next(iter(self.prototypes))]
        return self.prototypes[label]

    def built_lately(self) -> list[Prototype]:
        """The newest first, and then those that have been made of them as built."""
        newest = list(reversed(self.prototypes.values()))
        return newest + [each.as_built for each in newest if "as_built" in vars(each)]

    def _built(self, arguments: Mapping[str, Any]) -> Prototype:
        if not self._is_function:
            return Prototype(self._origin.model())
        call = f"{self.name}({', '.join(f'{name}={value!r}' for name, value in arguments.items())})"
        file = getattr(getattr(self._origin, "__code__", None), "co_filename", None)
        with catch_warnings(record=True) as caught, blaming(call, file):
            simplefilter("always", RangeWarning)
            model = self._origin(**arguments)
        if not isinstance(model, BlockData):
            raise SpecificationError(
                f"{call} returned {type(model).__name__}. End it with `return m`, the Pyomo model."
            )
        standing = []
        for each in caught:
            if not isinstance(each.message, RangeWarning):
                warn_explicit(each.message, each.category, each.filename, each.lineno)
            elif not each.message.is_of_a_solution:
                standing.append(str(each.message))
        return Prototype(model.model(), standing)

    @cached_property
    def code(self) -> str:
        """The function's text, as far as it can be had."""
        try:
            return inspect.getsource(self._origin) if self._is_function else ""
        except (OSError, TypeError):
            return ""

    @cached_property
    def _packed(self) -> Packed:
        if isinstance(self._given, Packed):
            return self._given
        return Packed.of(self._origin if self._is_function else self._origin.model(), self.name)

    def __reduce__(self) -> tuple[Callable[..., ModelSource], tuple[Any, ...]]:
        return _received, (self._token, self.name, self._packed)

    def __repr__(self) -> str:
        return f"ModelSource({self._token})"


@lru_cache(maxsize=1)  # which keeps it alive between a worker's tasks
def _held(source: ModelSource) -> ModelSource:
    return source


def _received(token: str, name: str, packed: Packed) -> ModelSource:
    return _held(_alive.get(token) or ModelSource(packed, name, token))


def source_of(given: object) -> ModelSource:
    if isinstance(given, str | os.PathLike):
        path = Path(given)
        module = run_python_file(path)
        if not callable(build := getattr(module, "build", None)):
            raise SpecificationError(f"{path}: it has no function build(). Add one that returns your Pyomo model.")
        source = ModelSource(build, f"{path.stem}.build")
        source.settings = getattr(module, "CONDUNITS_SETTINGS", {})
        if not isinstance(source.settings, Mapping):
            raise SpecificationError(f"{path}: CONDUNITS_SETTINGS must be a dictionary of keys and their values.")
        return source
    if isinstance(given, BlockData):
        if not given.model().is_constructed():
            raise SpecificationError("case: this model is abstract. Give its create_instance().")
        return ModelSource(given, "model" if given.model().name == "unknown" else given.model().name)
    if callable(given):
        return ModelSource(given, getattr(given, "__name__", "build"))
    raise SpecificationError(
        f"case: {type(given).__name__} will not do. Give a file's path, an example's name, a dictionary, a Pyomo "
        "model, or a function that returns one."
    )
