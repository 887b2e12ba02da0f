"""IDAES's models as bytes, which Python's own pickle cannot make of them."""

from __future__ import annotations

import functools
import io
import pickle
import weakref
from multiprocessing.reduction import ForkingPickler
from typing import Any

import cloudpickle
from idaes.core import register_idaes_currency_units, useDefault
from pyomo.common.config import ConfigBase
from pyomo.environ import ConcreteModel, units

from condunits.core.declaration import DeclaredUnit

_ONE_OF_EACH = {"units": units, "useDefault": useDefault}  # of which a copy would not do
_CACHED_FUNCTION = type(functools.cache(len))


def _class_of_blocks(declared: Any, is_indexed: bool) -> type:
    return type(declared.__new__(declared, *([None] if is_indexed else [])))


def _the_one(name: str) -> Any:
    return _ONE_OF_EACH[name]


class _Pickler(cloudpickle.Pickler):
    """Also takes what IDAES's models hold: a new class for each block, weak references, and rules with caches."""

    def reducer_override(self, item: Any) -> Any:
        for name, one in _ONE_OF_EACH.items():
            if item is one:
                return _the_one, (name,)
        if isinstance(item, type) and (form := vars(item).get("__process_block__")):
            return _class_of_blocks, (item.__bases__[-1], form == "indexed")
        if isinstance(item, ConfigBase):
            item.value(accessValue=False)  # an option that was never read changes its class when it is
        if type(item) is weakref.ref:
            target = item()
            return weakref.ref, (set() if target is None else target,)  # the set is gone at once too
        if type(item) in (weakref.WeakValueDictionary, weakref.WeakKeyDictionary):
            return type(item), (), None, None, iter(item.items())
        if isinstance(item, _CACHED_FUNCTION) and "<locals>" in item.__wrapped__.__qualname__:
            return functools.cache, (item.__wrapped__,)
        return super().reducer_override(item)


def as_bytes(item: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(item)
    return stream.getvalue()


def _model_from(content: bytes) -> Any:
    register_idaes_currency_units()
    return pickle.loads(content)


def _reduce_model(model: Any) -> Any:
    if any(isinstance(block, DeclaredUnit) for block in model.block_data_objects()):
        return _model_from, (as_bytes(model),)
    return model.__reduce_ex__(pickle.DEFAULT_PROTOCOL)


def let_models_reach_workers() -> None:
    """`parameter_sweep` sends its model through `multiprocessing`. One with none of our units goes as it did."""
    ForkingPickler.register(ConcreteModel, _reduce_model)
