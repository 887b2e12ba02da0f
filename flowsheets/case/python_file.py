"""Running a user's Python file, and saying where it has gone wrong."""

from __future__ import annotations

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import cloudpickle

from flowsheets.case.text_files import decode, read_bytes, unicode_encoding
from property_packages.common.errors import InfeasibleError, SpecificationError
from property_packages.common.namesakes import PACKAGES, share_names

_LARGEST_FILE = 10_000_000


def run_python_file(path: Path) -> ModuleType:
    """As a module that is not `__main__`. Like a script, it may import the files beside it."""
    content, whole_path = read_bytes(path, _LARGEST_FILE), path.resolve()
    # Python itself honours a named code page, but reads no UTF-16.
    source = content if unicode_encoding(content) in ("utf-8", None) else decode(content)
    module = ModuleType(f"_condunits_file_{hashlib.sha256(bytes(whole_path)).hexdigest()[:12]}")
    module.__file__ = str(whole_path)
    sys.modules[module.__name__] = module  # where IDAES puts the classes that it declares
    cloudpickle.register_pickle_by_value(module)  # a worker need not have the file
    if str(whole_path.parent) not in sys.path:
        sys.path.insert(0, str(whole_path.parent))
    share_names()
    with blaming(str(path), module.__file__):
        exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def blaming(what: str, file: str | None) -> Iterator[None]:
    """Turn whatever a user's code raises into a refusal, which names the last line of `file` that it passed."""
    try:
        yield
    except (SpecificationError, InfeasibleError):
        raise
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        where = f"{what}, line {lines[-1]}" if lines else what
        cause = " ".join(str(error).split())[:500]
        remedy = "Correct that code."
        if isinstance(error, ImportError) and (package := (error.name or "").partition(".")[0]) in PACKAGES:
            remedy += (
                f" If you have a '{package}' of your own, rename it: where both have a module, condunits' is taken."
            )
        elif isinstance(error, ModuleNotFoundError):
            remedy = "Install the package that has that module, or correct its name."
        raise SpecificationError(f"{where}: it raised {type(error).__name__}: {cause}. {remedy}") from error
