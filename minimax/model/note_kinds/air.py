"""Notes on readings, pollution surfaces and the estimates that are made from them."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class AirNote(Kind):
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
