"""Notes on a region, and on the bundled places."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class RegionNote(Kind):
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
    EXAMPLE = (
        "This is an example, not the state’s real network: a station in each of Georgia’s ten "
        "largest towns. The population is that of its towns of 1,000 people or more, from GeoNames "
        "(CC BY 4.0)."
    )
    LINES_AS_POINTS = (
        "{label}: the lines, {length:length {unit}} in all, are taken as points at most "
        "{step:,g}{step_unit} apart. A worst case on the lines themselves differs by at most half "
        "of that."
    )
    LINES_CUT = "{label}: the lines that leave the region are cut at its border."
    COUNTED_ABROAD = "Coverage counts {count:count station} across the border."
    RUNS_OUTSIDE = "The radius counts {count:count existing run} outside the allowed settings."
    EXCLUSION_OUTSIDE = "The excluded area does not touch the region, so it changes nothing."
