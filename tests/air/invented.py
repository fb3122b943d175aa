"""Invented files of readings and pollution in Georgia, for the page's tests."""

import numpy as np

from tests.air.fields import simulated

#: Peak is far above the others, and yet has a twin next door.
PLACES = {
    "Peak": (-84.39, 33.75),
    "Twin": (-84.36, 33.77),
    "<b>Macon</b>": (-83.63, 32.84),
    "Robins": (-83.62, 32.62),
    "Savannah": (-81.09, 32.08),
    "Pooler": (-81.25, 32.11),
    "Albany": (-84.16, 31.58),
    "Athens": (-83.38, 33.96),
}
#: Far from any of them.
HOT_SPOT = -82.5, 31.2


def readings_file(days=40, pollutants=("PM2.5",), placed=True, names=tuple(PLACES)):
    places = np.array(list(PLACES.values()))
    readings = simulated(np.random.default_rng(0), days=days, missing=0, places=places / 4)
    values = readings.values + 10 + [1.5, *[0] * (len(places) - 1)]
    rows = [f"station,date,pollutant,value,unit{',lon,lat' if placed else ''}"]
    for scale, pollutant in enumerate(pollutants, 1):
        for (name, (lon, lat)), series in zip(PLACES.items(), values.T, strict=True):
            place = f",{lon},{lat}" if placed else ""
            for day, value in zip(readings.days, series * scale, strict=True):
                if name in names:
                    rows.append(f"{name},{day},{pollutant},{value:.2f},ug/m3{place}")
    return "\n".join(rows).encode()


def surface_file(column="pm25 (ug/m3)", scale=1):
    """Points every quarter of a degree, over Georgia and the east of Alabama."""
    lon, lat = (x.ravel() for x in np.mgrid[-86.5:-80.4:0.25, 30:35.3:0.25])
    levels = 6 + 9 * np.exp(-(np.hypot(lon - HOT_SPOT[0], lat - HOT_SPOT[1]) ** 2) / 0.2)
    rows = (f"{x},{y},{z * scale:.6g}" for x, y, z in zip(lon, lat, levels, strict=True))
    return "\n".join([f"lon,lat,{column}", *rows]).encode()
