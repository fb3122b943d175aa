"""How a user's coordinates relate to a flat map, and how far apart two points really are."""

from dataclasses import dataclass

import numpy as np
import pyproj

from minimax.arrays import Flags, Floats

WGS84 = pyproj.Geod(ellps="WGS84")
ECCENTRICITY = float(np.sqrt(WGS84.es))


def unit_vectors(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat.T)
    return np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]


@dataclass(frozen=True)
class Plane:
    """The frame of a plain plane, whose coordinates are their own map coordinates."""

    def to_map(self, points: Floats) -> Floats:
        return points

    def from_map(self, xy: Floats) -> Floats:
        return xy

    def distance(self, a: Floats, b: Floats) -> Floats:
        return np.linalg.norm(a - b, axis=-1)

    def travel(self, start: Floats, bearings: Floats, length: float) -> Floats:
        """The points at `length` from `start`, at bearings in degrees clockwise from north."""
        return start + length * np.c_[np.sin(np.radians(bearings)), np.cos(np.radians(bearings))]


@dataclass(frozen=True, eq=False)
class Ranges(Plane):
    """Factors in their own units, mapped so that each range is 0 to 1."""

    low: Floats
    high: Floats
    #: Which factors are on a log scale. Their values are all above 0.
    log: Flags

    def _scaled(self, values: Floats) -> Floats:
        return np.where(self.log, np.log(np.where(self.log, values, 1.0)), values)

    def to_map(self, points: Floats) -> Floats:
        low, high = self._scaled(self.low), self._scaled(self.high)
        return (self._scaled(points) - low) / (high - low)

    def from_map(self, xy: Floats) -> Floats:
        values = self._scaled(self.low) * (1 - xy) + self._scaled(self.high) * xy
        values = np.where(self.log, np.exp(np.where(self.log, values, 0.0)), values)
        # Rounding must not take a setting out of its range.
        return np.where((xy >= 0) & (xy <= 1), values.clip(self.low, self.high), values)

    def distance(self, a: Floats, b: Floats) -> Floats:
        return super().distance(self.to_map(a), self.to_map(b))

    def travel(self, start: Floats, bearings: Floats, length: float) -> Floats:
        return self.from_map(super().travel(self.to_map(start), bearings, length))


@dataclass(frozen=True)
class Globe:
    """Longitude and latitude on WGS84, mapped in km round a centre.

    The ellipsoid goes conformally to a sphere, and the sphere stereographically to the map. The
    sphere is chosen so that its scale is true, and stationary, at the centre's latitude. PROJ's
    `stere` is not stationary there, and its `sterea` tears at the poles.
    """

    longitude: float
    latitude: float

    @property
    def radius(self) -> float:
        """The sphere's radius in km."""
        return WGS84.a / 1000 / np.sqrt(1 - WGS84.es * np.sin(np.radians(self.latitude)) ** 2)

    def _shift(self, sine: Floats) -> Floats:
        """tanh of the isometric latitude that the sphere lacks beside a plain sphere."""
        e = ECCENTRICITY
        centre = np.sin(np.radians(self.latitude))
        return np.tanh(e * (np.arctanh(e * sine) - np.arctanh(e * centre)))

    def to_map(self, points: Floats) -> Floats:
        lon = np.radians((points[:, 0] - self.longitude + 180) % 360 - 180)
        lat = np.radians(points[:, 1])
        centre = np.radians(self.latitude)
        shift = self._shift(np.sin(lat))
        lat = np.arctan2(np.sin(lat) - shift, np.cos(lat) * np.sqrt(1 - shift**2))
        east, out, up = np.cos(lat) * np.sin(lon), np.cos(lat) * np.cos(lon), np.sin(lat)
        north = np.cos(centre) * up - np.sin(centre) * out
        facing = np.sin(centre) * up + np.cos(centre) * out
        return 2 * self.radius * np.c_[east, north] / np.maximum(1 + facing, 1e-12)[:, None]

    def from_map(self, xy: Floats) -> Floats:
        x, y = xy.T / (2 * self.radius)
        square = x * x + y * y
        centre = np.radians(self.latitude)
        east, north, facing = np.array([2 * x, 2 * y, 1 - square]) / (1 + square)
        up = np.sin(centre) * facing + np.cos(centre) * north
        out = np.cos(centre) * facing - np.sin(centre) * north
        sine = up
        for _ in range(6):  # Each round gains more than two digits.
            shift = self._shift(sine)
            sine = (up + shift) / (1 + up * shift)
        lat = np.arctan2(up + shift, np.hypot(east, out) * np.sqrt(1 - shift**2))
        lon = (np.degrees(np.arctan2(east, out)) + self.longitude + 180) % 360 - 180
        return np.c_[lon, np.degrees(lat)]

    def distance(self, a: Floats, b: Floats) -> Floats:
        a, b = np.broadcast_arrays(a, b)
        (lon1, lat1), (lon2, lat2) = a.reshape(-1, 2).T, b.reshape(-1, 2).T
        return np.reshape(WGS84.inv(lon1, lat1, lon2, lat2)[2], a.shape[:-1]) / 1000

    def travel(self, start: Floats, bearings: Floats, length: float) -> Floats:
        ones = np.ones(len(bearings))
        lon, lat, _ = WGS84.fwd(start[0] * ones, start[1] * ones, bearings, 1000 * length * ones)
        return np.c_[lon, lat]
