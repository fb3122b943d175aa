"""Tiles of streets or of a satellite view, from the providers that the environment names."""

import os
import re
from html import escape
from typing import NamedTuple
from urllib.parse import urlsplit

import xyzservices

from minimax.errors import InputError

#: For each overlay, the variable that names its provider, and the provider if it is not set.
SETTINGS = {
    "streets": ("MINIMAX_STREETS", "OpenStreetMap.Mapnik"),
    "satellite": ("MINIMAX_SATELLITE", "Esri.WorldImagery"),
}
#: The closest zoom that is asked of a provider that states none. Chosen, as OpenStreetMap's.
CLOSEST_ZOOM = 19


class Tiles(NamedTuple):
    """An address with {z}, {x} and {y} in it, and the provider's credit as HTML."""

    url: str
    credit: str
    closest_zoom: int = CLOSEST_ZOOM


def tiles_for(overlay: str) -> Tiles:
    """The tiles of one of `SETTINGS`. Its variable holds a name in xyzservices, or an address."""
    variable, default = SETTINGS[overlay]
    wanted = os.environ.get(variable, "").strip() or default
    if re.match(r"https?://[^/\[]", wanted) and all(f"{{{x}}}" in wanted.lower() for x in "xyz"):
        return Tiles(wanted, f"Tiles from {escape(urlsplit(wanted).hostname or '')}")
    try:
        provider = xyzservices.providers.query_name(wanted)
    except ValueError:
        raise InputError(
            f"The server’s {variable} names no map provider. Set it to a name such as {default}, "
            "or to an address with {z}, {x} and {y} in it, and start the server again."
        ) from None
    if provider.requires_token():
        raise InputError(
            f"{provider.name} needs a key. Set the server’s {variable} to the address of its "
            "tiles, with the key in it, and start the server again."
        )
    closest = provider.get("max_zoom", CLOSEST_ZOOM)
    return Tiles(provider.build_url(), provider.html_attribution, closest)
