"""Every kind of note, and every reason to leave a row out, with the pattern of its words.

`NoteFormatter` explains the patterns' marks. Plan files store a kind by its name, so a kind that
is renamed comes back as a plain SENTENCE.
"""

from enum import Enum, unique


@unique
class Kind(Enum):
    """What a note is about. Its value is the pattern of the note's words."""

    #: A note from a plan file that holds only its words.
    SENTENCE = "{text}"

    TALLY = "{label}: used {used:,} of {read:count {noun}}. Left out {left_out:reasons}."

    # Files and tables
    LINKS_NOT_FOLLOWED = (
        "The file has {count:count link} to data outside it, which is never opened."
    )
    WRONG_ENCODING = "{file} states another encoding, but its text is UTF-8, and was read so."
    CHOSEN_COLUMNS = "Of several columns that agree, {columns:list} were read as the coordinates."
    GUESSED_ENCODING = (
        "{file} is not valid UTF-8, and was read in the encoding {encoding}. "
        "If names look wrong, save it as UTF-8."
    )
    CUT_SHORT_BY_SERVER = "The file says that its server left some features out."
    CHOSEN_SHEET = "Read the sheet {sheet:quote} of {file}."
    SHORT_ROWS = (
        "{file} has {count:count row} with too few cells, first row {row}. "
        "Check that nothing was cut off."
    )
    NO_HEADER = "There is no header: {columns:list} were read as the coordinates."
    LAYERS_TOGETHER = "Read the layers {layers:list} together."

    # Coordinates
    LINKED_CRS = "The file's coordinate system refers to another file, so the given one was used."
    REGIONS_CRS = "The coordinates were read in the region's own system, {crs}, where they fit."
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

    # Outlines
    UNCLOSED_RING = "Closed a ring whose last point was not its first."
    OPEN_LINE = "The outline was an open line, so its ends were joined."
    CLOSED_LINE = "The outline was a closed line, so the area inside it is used."
    LINE_AS_HOLE = "A line inside another was taken as a hole."
    UNION = "The region is the union of {count:,} features."
    SEVERAL_OUTLINES = "Read {count} outlines, told apart by {columns:list}."
    REPAIRED = "Repaired {count:count outline} with crossing or touching edges."
    OVERLAP = "Some polygons overlap; the overlap counts once."
    HAIRLINES = "Closed {count:count hairline gap} between features."
    ACROSS_180 = "The region lies on both sides of longitude 180°."
    OVERSEAS_PARTS = "Its overseas parts are left out, being too far apart for one map."

    SMALL_PARTS = (
        "Left out {count:count part} of less than {least:,g}{unit}: {area:,.4g}{unit} in all."
    )
    EARLIER_OUTLINE = (
        "This was made on an earlier, coarser outline of {region}, and keeps it. "
        "Choose the region again for today’s."
    )
    OTHER_MEANINGS = "{name:quote} was taken as {region}. It could also be {others:list}."
    PARTLY_SEA = (
        "About {share:.0%} of this area is sea, and is covered like the land. To cover only land, "
        "choose a county or a province, or draw the region."
    )
    TOWNS_AS_PEOPLE = (
        "The people are those of towns in GeoNames (CC BY 4.0). This is a rough stand-in for a "
        "census: it knows nothing of the countryside, and counts some districts of cities twice."
    )
    TOWNS_SPREAD = (
        "Each town’s people are spread round its centre, and {even:.0%} of everyone evenly over "
        "the region."
    )
    TOO_FEW_TOWNS = (
        "The atlas knows too little of where people live in {region}. Real figures can be had "
        "from the census office, or as a free grid from WorldPop (worldpop.org) or GHSL "
        "(human-settlement.emergency.copernicus.eu)."
    )
    SERVED_EVENLY = "No population is given, so the goal serves {whom} evenly."
    COARSE_OUTLINE = (
        "The bundled outline may be {error:length km} out, which is coarse for a region of this "
        "size. For figures to defend, load the official boundary."
    )
    BUNDLED_TOWNS = "These are the centres of the towns in GeoNames (CC BY 4.0)."
    BUNDLED_LAKES = "The lakes are those of Natural Earth, which has only the larger ones."
    IN_A_LAKE = (
        "In a lake, by the bundled map: {stations:list}. To keep new stations out of lakes, "
        "{option:use bundled:lakes}."
    )
    ON_ISLETS = (
        "Remote islets take {count:,} of the {of:,} new stations, and none is as large as "
        "{area:,g} km². To leave such parts out, {option:use {area:g}}."
    )

    BESIDE_A_CLOSURE = (
        "A new station stands almost where one closes: {stations:list}. To keep that one open, and "
        "close and place one fewer, would do about as well."
    )

    INSIDE_OUTLINES = "A point inside stands for each of {count:count outline}."
    SEVERAL_POINTS = "{count:count feature} with several points count as {points:,}."
    UNCLEAR_STATUS = (
        "The column {column:quote} may say which are closed, but its values ({examples:list}) were "
        "not understood, so those rows are used. To keep only the open ones, use a filter such as "
        "{filter:filter}."
    )
    CLOSED_BUT_USED = (
        "The column {column:quote} marks {count:,} as closed, and they are used. "
        "To leave them out, use a filter such as {filter:filter}."
    )
    OLD_DATES = "The newest date under {column:quote} is in {year}. Check which are still open."
    INDOORS = (
        "The column {column:quote} marks {count:,} as indoors, and they are used. "
        "To leave them out, use the filter {filter:filter}."
    )
    ALL_INDOORS = "The column {column:quote} marks all of them as indoors."
    PEOPLE_COLUMN = "The people are those in the column {column:quote}."
    BLANKS_AS_NOBODY = "{count:count blank} under {column:quote} counted as nobody."
    SPREAD_AREAS = "People are spread evenly over each area, and cut at the region's border."
    SPREAD_CELLS = "People are spread evenly over each cell, and cut at the region's border."
    PEOPLE_CUT_OFF = "Areas on the border have {people:,.0f} more people outside the region."
    GRID_TOO_SMALL = "The grid covers only {share:.0%} of the region. The rest counts as empty."
    MAY_BE_DENSITY = "By its name, {file} may hold densities. It was read as numbers of people."
    THOUSANDS_DOTS = "Dots in {column:quote}, as in {example}, were read as marking thousands."
    EXAMPLE = (
        "This is an example, not the state’s real network: a station in each of Georgia’s ten "
        "largest towns. The population is that of its towns of 1,000 people or more, from GeoNames "
        "(CC BY 4.0)."
    )

    COUNTED_ABROAD = "Coverage counts {count:count station} across the border."
    EXCLUSION_OUTSIDE = "The excluded area does not touch the region, so it changes nothing."

    # Readings
    BOTH_PM25_CODES = (
        "EPA’s codes 88101 and 88502 are both PM2.5, and both are used. Only 88101 counts towards "
        "the standards: for that alone, choose 88101 as the pollutant."
    )
    DAYS_IN_UTC = "The readings give no local time, so their days are those of UTC."
    MEANS_AS_LEVELS = "The readings make no series of days, so each station has only its mean."
    NO_READINGS_IN = "Not used, for having no dates: {files:list}."
    ONE_SITE = "Stations at one place count as one site, with their mean: {stations:list}."
    STATIONS_MOVED = "At several places, each of which counts as a station: {stations:list}."
    STOPPED_REPORTING = (
        "{count:count station} stopped reporting: {stations:list}. Such a station informs the "
        "estimates, but does not count as open."
    )

    # Pollution surfaces
    LEVELS_COLUMN = "The pollution is that of the {what} {name:quote}."
    SURFACE_TOO_SMALL = (
        "The pollution surface covers only {share:.0%} of the region. The rest has no level, and "
        "can have no hot spot."
    )
    SURFACE_IN_BLOCKS = (
        "The pollution surface is very fine, so it was averaged in blocks of about {count:,} "
        "{noun}s. A peak that is smaller than a block is lower than in the file."
    )
    STEPS_AVERAGED = "The pollution is the mean of the file's {count:,} time steps."
    ROWS_AVERAGED = "The pollution at {count:count place} is the mean of several rows."
    SCATTERED_POINTS = (
        "The points of the pollution surface are not on a grid. Each place has the level of the "
        "nearest one within {reach:length {unit}}."
    )
    AREAS_OVERLAP = "Some areas of the pollution surface overlap, and there the highest counts."
    ROWS_AS_LATITUDES = (
        "The grid is square, and its rows were taken as latitudes, as is usual. Check the map."
    )
    FROM_KILOGRAMS = "The pollution was converted from kg/m³ to µg/m³."

    # Estimates of the air
    SIMULATED = "The {what} of this example are simulated. They say nothing of the real air."
    LEVELS_ONLY = (
        "The readings have one figure for each station, so they give levels only. Correlations and "
        "estimates need daily values."
    )
    TOO_FEW_READINGS = (
        "No estimates can be made: they need three stations whose readings differ, and that share "
        "{days} days. Give a longer period or more stations."
    )
    STATIONS_WITH_FEW_DAYS = "The estimates leave out {count:count station} with under {days} days."
    ESTIMATES_USELESS = (
        "The estimates are of no use: they miss a station by {error:level {unit}}, and its own "
        "mean misses it by {simpler:level {unit}}. No station here can stand in for another."
    )
    DISTANCE_TELLS_NOTHING = (
        "Distance tells nothing here: the estimates miss a station by {error:level {unit}}, and "
        "the plain mean of the others by {simpler:level {unit}}. The map's error is of no use for "
        "placing stations."
    )
    STATED_ERROR_IS_OFF = (
        "The model expects an error of {stated:level {unit}}, but makes one of "
        "{error:level {unit}}, as when a few days or stations are extreme. Do not rely on the "
        "map's error."
    )
    UNDER_A_YEAR = (
        "The readings span only {days:count day}. Stations that agree in one season may not in "
        "another, so use a whole year before closing any."
    )
    MAP_ERROR_LIMITS = (
        "The map's error is a typical one for a day, and no bound. It assumes that every station "
        "reports, and that the air varies everywhere as it does between today's stations. At a "
        "small hot spot the true error can be ten times as large."
    )
    NO_READINGS_FOR = "There are no readings for {stations:list}."
    CLOSED_BY_READINGS = (
        "The closures were chosen by the readings: the stations that stay reproduce them to "
        "{error:level {unit}} on a typical day."
    )
    CLOSED_BY_GOAL = (
        "The closures were chosen by the goal. To choose them by the readings takes daily values "
        "for enough stations that may close."
    )
    CANNOT_CLOSE_BY_READINGS = (
        "The readings can judge the closing of at most {most:count station}, not {close:,}. Close "
        "fewer, or {option:use goal}."
    )
    HIGH_STATION_CLOSED = (
        "Closed, though among the highest quarter of the stations: {stations:list}. Check the "
        "levels against the standard that applies, or keep them open."
    )
    NO_HOT_SPOT = (
        "There is no hot spot: the surface is under {level:level {unit}} everywhere in the region, "
        "and its highest level is {peak:level {unit}}."
    )
    TOO_MANY_HOT_SPOTS = (
        "There are {count:,} hot spots at {level:level {unit}}, and the limit is {most:,}. Choose "
        "a higher level."
    )
    HOT_SPOT_HAS_NO_ROOM = (
        "No station may stand in {zone:quote}. Allow a site there, or set {option:option} above "
        "{peak:level {unit}}."
    )
    WEIGHED_BY_POLLUTION = (
        "For the goal, each place counts in proportion to its level of pollution. Where the "
        "surface has none, the mean level is used."
    )

    # Searches and edits
    PROVEN = "This choice of candidates is proven optimal."
    PROVEN_ANYWHERE = "These stations are proven optimal for the points to cover."
    UNPROVEN = "This is the best choice of candidates that was found; it is not proven optimal."
    PROVEN_FOR_GOAL = (
        "This choice is proven optimal for the goal {goal:quote}. The proof is not of the worst "
        "case."
    )
    CLOSURES_PROVEN = "This choice of stations to close is proven optimal."
    CLOSURES_UNPROVEN = "This is the best choice to close that was found; it is not proven optimal."
    TIES_BROKEN = (
        "Of the closures that give this worst case, these leave the shortest mean distance for "
        "{whom}."
    )
    SPARE_STATIONS = "The goal had no use for some stations, so they serve {aim}."
    TOO_CLOSE = (
        "Two stations are {apart:length {unit}} apart, which breaks the least spacing of "
        "{spacing:length {unit}}."
    )
    REMARKS_DROPPED = "No longer chosen, though given a name or a remark: {stations:list}."
    ZONE_TOO_FAR = (
        "The zone {zone:quote} has a point {radius:enough {unit}} from a station, which breaks its "
        "limit of {limit:length {unit}}."
    )
    ZONE_TOO_FEW = "The zone {zone:quote} has {count:count station}, and its rule asks for {need}."
    LIMIT_BROKEN = (
        "The worst case is {radius:enough {unit}}, which breaks the limit of {limit:length {unit}}."
    )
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

    # Messages of errors that each front end words in its own way
    IS_A_PLAN = "{file} is a saved plan, not map data. Open it with {how:action}."
    NEEDS_OPTION = "{what} needs {option:option}. Give that too."
    LIMIT_WITHOUT_PEOPLE = (
        "{limit:option} is the guarantee that goes with a goal about people. Choose the goal mean "
        "or within, or leave it out."
    )
    WEIGHTS_WITHOUT_PEOPLE = (
        "{option:option} goes with a goal about people. Choose the goal mean or within, or leave "
        "it out."
    )
    ZONES_NEED_RULES = (
        "No zone has a rule. Give the file a column max_distance or min_stations, or give "
        "{distance:option} or {stations:option} for all of them."
    )
    PHASES_WITHOUT_COUNT = (
        "The phases say how many stations there are, so they cannot go with {radius:option}. "
        "Find the fewest first, and then ask for phases with that sum."
    )
    PHASES_DISAGREE = (
        "The phases add up to {total:count station}, but {n:,} are asked for. Make them agree."
    )
    UNIT_OFF_EARTH = (
        "{option:option} is {value:quote}, but this region is not on Earth and has no km. Give a "
        "plain number, in the region's own units."
    )
    NEEDS_A_MAP = (
        "{option:option} needs a two-dimensional region with an outline, which {region} is not. "
        "Leave it out."
    )
    NOT_MET = (
        "No design with {count:count new station} was found that keeps every rule. {why:notes}"
    )
    IN_THE_NEAREST = "In the nearest miss: {breaches:notes}"
    MORE_BREACHES = "It breaks {count:count more rule}, by less."
    LIMIT_WORKS = "Set {limit:option} to {works:enough {unit}} or more."
    COUNT_WORKS = "With {count:count new station}, every rule can be kept."
    COUNT_WORKS_TOO = "Or keep the rules as they are, and place {count:count new station}."
    SPACING_WORKS = "Set {spacing:option} to {works:length {unit}} or less."
    NO_SPACING_WORKS = "Leave out {spacing:option}."
    CLOSURES_WORK = "Close {count:,}, and no more."
    PLACE_COUNT = "Place {count:count new station}."
    BEYOND_REACH = "The point at {place} is too far from anywhere that a station may go."
    NO_COUNT_WORKS = "No other number of stations was found to work. Loosen the rule."
    ZONE_OUT_OF_REACH = (
        "No number of stations can bring the zone {zone:quote} within {limit:length {unit}}: the "
        "point at {place} is too far from anywhere that one may go. A distance of "
        "{works:enough {unit}} would work with enough stations, as might allowing more sites."
    )
    ZONE_HAS_NO_ROOM = (
        "The zone {zone:quote} asks for {need:count station}, but at most {most} can stand in it. "
        "Ask for {most}, or allow more sites there."
    )
    OUT_OF_REACH = (
        "No number of stations can do that: the point at {place} is too far from anywhere that one "
        "may go. A distance of {works:enough {unit}} would work, as might allowing more sites."
    )
    TOO_MANY_NEEDED = (
        "That takes more than {most:,} stations, the most that can be placed. "
        "They reach {works:enough {unit}}: use that distance or a longer one."
    )


#: The notes that say whether a design is proven best.
PROOF_KINDS = (
    Kind.PROVEN,
    Kind.PROVEN_ANYWHERE,
    Kind.PROVEN_FOR_GOAL,
    Kind.UNPROVEN,
    Kind.CLOSURES_PROVEN,
    Kind.CLOSURES_UNPROVEN,
)


@unique
class Reason(Enum):
    """Why rows were left out. Each completes "Left out 3 …"."""

    FILTER = "by the filter"
    HEADER = "repeating the header"
    COMMENT = "starting with #"
    TOTALS = "summing up the others"
    NO_SHAPE = "with no readable geometry"
    NO_COORDINATES = "with no coordinates (first at {row})"
    PLACEHOLDER = "with a placeholder for coordinates, such as 0, 0 or -999 (first at {row})"
    NOT_AN_AREA = "with only points or lines"
    STRAY_LINE = "with a line that is no part of the outline"
    LINE = "with only an open line"
    BOUNDARY = "with an outline too large to be one place among the points"
    MARKED_CLOSED = "marked as closed in the column {column:quote}"
    CLOSED_SITES = "marked as closed in the column {column:quote} ({sites:count site})"
    SILENT = "closed, with no sample in the last year by the column {column:quote}"
    SAME_PLACE = "at the same place as another"
    NO_COUNT = "with no number of people, such as {example:quote}"
    NO_DATA = "with no data"
    NOT_A_LEVEL = "with a negative level or a placeholder, such as {example}"
    NO_RULE = "with neither a distance nor a number of stations"
    AT_A_STATION = "where a station stands already"
    OTHER_POLLUTANT = "of another pollutant"
    OTHER_UNIT = "in another unit"
    NO_DATE = "with no date (first at {row})"
    OUTSIDE_PERIOD = "outside the period"
    NO_VALUE = "with no value"
    NO_NUMBER = "with a blank or a text for a value, such as {example:quote}"
    INVALID = "marked as invalid"
    PLACEHOLDER_VALUE = "with a placeholder for a value, such as {example}"
    UNPLACED = "of {stations:count station} with no coordinates ({names})"
    NO_PARTNER = "of {stations:count station} not among the existing ones ({names})"
    FAR_STATIONS = "of {stations:count station} too far away to matter"
    REPEATED = "repeating another for a different standard, duration or treatment of events"
    FEW_HOURS = "on days with fewer than {least} hours"
    STOPPED_REPORTING = "that stopped reporting"
    CLOSED_IN_PLAN = "closed in this plan"
    TOO_FAR = "too far away to matter"
    ACROSS_BORDER = "across the border"
    OUTSIDE = "outside the region"
    PEOPLE_OUTSIDE = "outside the region, with {people:,.0f} people"
    EXCLUDED = "in an excluded area"
