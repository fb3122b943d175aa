"""Every kind of note, with the pattern of its sentence. `Voice` explains the patterns' marks.

Plan files store a kind by its name, so a kind that is renamed comes back as a plain SENTENCE.
"""

from enum import Enum, unique


@unique
class Kind(Enum):
    #: A note from a plan file that holds only its words.
    SENTENCE = "{text}"

    # Files and tables
    WESTERN_TEXT = "The file is not UTF-8, so accented names were read as Western European."
    GUESSED_ENCODING = (
        "{file} is not valid UTF-8, and was read in the encoding {encoding}. "
        "If names look wrong, save it as UTF-8."
    )
    CUT_SHORT_BY_SERVER = "The file says that its server left some features out."
    CHOSEN_SHEET = "Read the sheet {sheet:quote} of {file}."
    ROW_OF_TOTALS = "Left out row {row} of {file}, which sums up the others."
    SHORT_ROWS = (
        "{file} has {count:count row} with too few cells, first row {row}. "
        "Check that nothing was cut off."
    )
    NO_HEADER = "There is no header: {columns:list} were read as the coordinates."
    LAYERS_TOGETHER = "Read the layers {layers:list} together."
    UNREADABLE_GEOMETRY = "{count:,} of the features have no readable geometry."

    # Coordinates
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

    # Outlines
    UNCLOSED_RING = "Closed a ring whose last point was not its first."
    OPEN_LINE = "The outline was an open line, so its ends were joined."
    CLOSED_LINE = "The outline was a closed line, so the area inside it is used."
    LINE_AS_HOLE = "A line inside another was taken as a hole."
    NOT_POLYGONS = "Left out {count:count point or line feature}."
    UNION = "The region is the union of {count:,} features."
    SEVERAL_OUTLINES = "Read {count} outlines, told apart by {columns:list}."
    REPAIRED = "Repaired {count:count outline} with crossing or touching edges."
    OVERLAP = "Some polygons overlap; the overlap counts once."
    ACROSS_180 = "The region lies on both sides of longitude 180°."
    OVERSEAS_PARTS = "Its overseas parts are left out, being too far apart for one map."

    # Points and people
    FILTERED = "Only rows with {column} = {wanted:list}."
    NO_POSITION = "Left out {count:count row} with no position."
    BLANK_COORDINATE = "Left out {count:count row} with a blank coordinate, first row {row}."
    AT_ZERO = "Left out {count:count row} at 0, 0, first row {row}."
    MARKED_CLOSED = "Left out {count:count site} marked as closed or inactive."
    MERGED_ROWS = (
        "Merged {rows:,} rows into {count:count site}: rows with the same coordinates are one site."
    )
    THOUSANDS_DOTS = "Dots in {column:quote}, as in {example}, were read as marking thousands."
    BLANK_PEOPLE = "{column:quote} is blank in {count:count row}, which count as nobody."
    EXAMPLE = (
        "This is an example, not the state’s real network: a station in each of Georgia’s ten "
        "largest towns. The population is that of its towns of 1,000 people or more, from GeoNames "
        "(CC BY 4.0)."
    )

    # What a brief makes of its inputs
    STATIONS_TOO_FAR = "Left out {count:count existing station} too far away to matter."
    STATIONS_ABROAD = "Left out {count:count existing station} across the border."
    SITES_ABROAD = "Left out {count:count site} across the border."
    COUNTED_ABROAD = "Coverage counts {count:count station} across the border."
    COVER_OUTSIDE = "Left out {count:count point} outside."
    CANDIDATES_OUTSIDE = "Left out {count:count candidate} outside the region."
    CANDIDATES_EXCLUDED = "Left out {count:count candidate} in an excluded area."
    PEOPLE_OUTSIDE = "Left out {people:,.0f} people outside the region."
    EXCLUSION_OUTSIDE = "The excluded area does not touch the region, so it changes nothing."

    # Searches and edits
    PROVEN = "This choice of candidates is proven optimal."
    UNPROVEN = "This is the best choice of candidates that was found; it is not proven optimal."
    BIP_PROVEN = "BIP proved its choice the best for covering its {count:,} candidates."
    BIP_UNPROVEN = (
        "BIP ran out of time before it could prove its choice the best for covering its "
        "{count:,} candidates."
    )
    FFF_SAMPLE_LIMIT = "FFF used {count:,} samples, its limit."
    SAMPLED_PROJECTIONS = (
        "For k = {first} to {last}, {count} projections were sampled, so a worse one may exist."
    )
    EXISTING_ARE_ENOUGH = "The existing stations are enough."
    FEWEST = (
        "The fewest found that bring every point within {target:length {unit}}: "
        "{count:count {noun}}."
    )
    STOPPED_SHORT = "The search was stopped before any design was within {target:length {unit}}."
    MOVED_TO_ALLOWED = "The station went to the nearest place that is allowed."

    # Messages of errors that name a length, which a front end may give in another unit
    OUT_OF_REACH = (
        "No number of stations can do that: the point at {place} is too far from anywhere that one "
        "may go. A distance of {works:enough {unit}} would work, as might allowing more sites."
    )
    TOO_MANY_NEEDED = (
        "That takes more than {most:,} stations, the most that can be placed. "
        "They reach {works:enough {unit}}: use that distance or a longer one."
    )
