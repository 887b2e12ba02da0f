"""Users' models, functions and classes as bytes, for worker processes."""

from __future__ import annotations

import os
import pickle
import sys
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from idaes.core import register_idaes_currency_units

from condunits.core.declaration import DeclaredUnit
from condunits.core.pickling import as_bytes
from condunits.core.registry import UNIT_TYPES, block_class_of
from flowsheets.case.keys import Choice
from property_packages.common.errors import SpecificationError
from property_packages.common.namesakes import share_names


class CannotPackError(SpecificationError):
    """A study can then work in this process only."""


@dataclass(frozen=True, repr=False)
class Packed:
    """`folders` are where the sender imports from, so that a worker on the same disks finds the user's modules."""

    content: bytes
    folders: list[str]

    @classmethod
    def of(cls, item: object, title: str) -> Packed:
        try:
            content = as_bytes(item)
        except Exception as error:  # an object may refuse with any kind
            raise CannotPackError(
                f"{title} cannot be sent to other processes: {error}. Use one job, or give a function that builds the "
                "model from nothing."
            ) from None
        return cls(zlib.compress(content, 1), [os.path.abspath(folder) for folder in sys.path])

    def unpack(self) -> Any:
        sys.path += [folder for folder in self.folders if folder not in sys.path and os.path.isdir(folder)]
        share_names()
        register_idaes_currency_units()
        return pickle.loads(zlib.decompress(self.content))


_packed_types: dict[type, Packed] = {}
"""Those that this process has sent or received."""
_block_classes: list[type] = []  # of those received, which nothing else keeps alive


def packed_types(words: Iterable[str]) -> dict[str, Packed]:
    """The users' types of unit among these, by name."""
    named = {name: UNIT_TYPES.get(name) for name in map(Choice.plain, words)}
    own = {name: kind for name, kind in named.items() if kind and issubclass(kind, DeclaredUnit)}
    for kind in set(own.values()) - _packed_types.keys():
        _packed_types[kind] = Packed.of((kind, block_class_of(kind)), kind.__name__)
    return {name: _packed_types[kind] for name, kind in own.items()}


def register_types(types: Mapping[str, Packed]) -> None:
    for name, packed in types.items():
        if name not in UNIT_TYPES or _packed_types.get(UNIT_TYPES[name]) != packed:
            kind, block_class = packed.unpack()
            _block_classes.append(block_class)
            UNIT_TYPES[name], _packed_types[kind] = kind, packed
