"""Designs as files."""

import csv
import io
import json
import os
import uuid
from pathlib import Path
from typing import TYPE_CHECKING

from minimax.errors import InputError
from minimax.geo.region import Region

if TYPE_CHECKING:
    from minimax.result import Design


def encode(design: "Design", kind: str) -> bytes:
    rows = list(zip(design.names, design.sites.tolist(), strict=True))
    if kind == "csv":
        text = io.StringIO()
        csv.writer(text).writerows([["station", *design.region.axes], *([n, *s] for n, s in rows)])
        return text.getvalue().encode()
    else:
        features = [
            {
                "type": "Feature",
                "properties": {"station": name},
                "geometry": {"type": "Point", "coordinates": site},
            }
            for name, site in rows
        ]
        return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def check_target(path: str | os.PathLike[str], region: Region) -> str:
    """The format that a path asks for; checked before a run, so that no result is wasted."""
    path = Path(path)
    kind, kinds = path.suffix.lower().lstrip("."), ["csv", "geojson"][: 1 + (region.dimension == 2)]
    if kind not in kinds:
        raise InputError(
            f"{path.name} is not a format for this design. Use .{' or .'.join(kinds)}."
        )
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it or choose another.")
    return kind


def save(design: "Design", path: str | os.PathLike[str]) -> None:
    """Write beside the target and then rename, so that a failure leaves an old file whole."""
    content = encode(design, check_target(path, design.region))
    draft = Path(path).with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(
            f"Could not write {path} ({error.strerror}). Choose another path."
        ) from None
