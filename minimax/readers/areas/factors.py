"""A box of factors from a TOML file, which is its way in on the command line."""

import os
import tomllib
from pathlib import Path
from typing import TypeGuard

from minimax.errors import InputError
from minimax.model.boxes import box
from minimax.model.region import Region
from minimax.model.source import FilePath
from minimax.readers.formats.files import decode, gather
from minimax.text import listing

_EXAMPLE = (
    "Under a line [factors], write one line for each, as in heat = [150, 250] or "
    'rate = [0.001, 1, "log"].'
)


def is_factor_file(data: object) -> TypeGuard[FilePath]:
    return isinstance(data, str | os.PathLike) and Path(data).suffix.lower() == ".toml"


def read_factors(path: FilePath) -> Region:
    name = Path(path).name
    try:
        content = tomllib.loads(decode(next(iter(gather(path).values()))))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not valid TOML: {error}. {_EXAMPLE}") from None
    factors = content.pop("factors", None)
    if not isinstance(factors, dict) or not factors:
        raise InputError(f"{name} has no factors. {_EXAMPLE}")
    if content:
        raise InputError(
            f"{name} has {listing(list(content))} beside its factors. Leave that out. A constraint "
            "can be given only in the library."
        )
    return box(factors)
