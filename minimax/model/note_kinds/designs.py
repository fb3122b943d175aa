"""Notes on searches and edits, and the messages of their errors."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class DesignNote(Kind):
    #: A note from a plan file that holds only its words.
    SENTENCE = "{text}"
    BESIDE_A_CLOSURE = (
        "A new station stands almost where one closes: {stations:list}. To keep that one open, and "
        "close and place one fewer, would do about as well."
    )
    BUNCHED_ON_LINES = (
        "Two stations stand almost together: {stations:list}. Fewer stations, more lines or a "
        "least spacing may make a better plan."
    )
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
    DesignNote.PROVEN,
    DesignNote.PROVEN_ANYWHERE,
    DesignNote.PROVEN_FOR_GOAL,
    DesignNote.UNPROVEN,
    DesignNote.CLOSURES_PROVEN,
    DesignNote.CLOSURES_UNPROVEN,
)
