"""The set words of the input files: each accepted spelling with its meaning."""

from ingest.options import UNIT_SIZE

UNITS = {spelling: unit for unit in UNIT_SIZE for spelling in (unit, unit[:-1])}
# From the weakest claim to the strongest. `actual` is any statement that does not say whether it was audited.
BASES = {word: word for word in ("forecast", "actual", "unaudited", "audited")}
BASIS_WORDS = BASES | dict.fromkeys(("projection", "projected", "budget", "plan"), "forecast")
SCOPES = {word: word for word in ("consolidated", "separate")}
YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "fin"), "yes"),
    **dict.fromkeys(("no", "n", "false", "0", "nonfin"), "no"),
}
