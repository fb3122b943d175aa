"""Notes on coordinate systems, and on coordinates that look wrong."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class CoordinateNote(Kind):
    LINKED_CRS = "The file's coordinate system refers to another file, so the given one was used."
    REGIONS_CRS = "The coordinates were read in the region's own system, {crs}, where they fit."
    ONLY_CRS = (
        "The coordinates are not degrees. They were read in {crs} ({code}), the one usual system "
        "that puts them in the region. If they are in another, or on an older datum, give it."
    )
    DEGREES_AFTER_ALL = (
        "The file states {crs}, but its coordinates fit only as longitude and latitude, so they "
        "were read as those."
    )
    AXES_SWAPPED = (
        "The coordinates fit the region only when swapped, so {x} was read as east-west and {y} "
        "as north-south."
    )
    OUTSIDE_AREA_OF_USE = (
        "{crs} puts the data at {place}, outside the area that it is meant for ({area}). "
        "It is probably the wrong coordinate system."
    )
    DATUM_NOT_SHIFTED = (
        "No shift from {crs} to WGS84 is known here, so {count:count point} stayed as given, and "
        "may be a few hundred metres out."
    )
    LETTER_O = "The letter O in {column:quote} was read as {side}."
    DEGREES_ASSUMED = "No coordinate system is stated, so longitude and latitude were assumed."
    COLUMNS_AS_DEGREES = "Read {x} as longitude and {y} as latitude, on WGS84."
    CRS_NOT_USED = "{x} and {y} are in degrees, so the given CRS was not used."
    LOOKS_SWAPPED = (
        "Latitude and longitude look swapped in {count:count row}, first row {row}. "
        "They were used as given; check them."
    )
    SIGN_LOOKS_WRONG = (
        "A sign looks wrong in {count:count row}, first row {row}. "
        "They were used as given; check them."
    )
    FAR_POINTS = "Found {count:count point} far from {region}."
    FROM_NAD27 = "Converted {count:count point} from NAD27 to WGS84."
    UNKNOWN_DATUM = "Took {count:count point} with another or unknown datum as WGS84."
