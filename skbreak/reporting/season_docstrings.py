"""The docstring sections on seasons and holidays."""

SEASON_SECTIONS = {
    "season_parameters": """\
sp : int, "auto" or None, default="auto"
    The seasonal period. "auto" takes one from the calendar if the data show it.""",
    "season_attributes": """\
sp_ : int
    The seasonal period that was allowed for, or 1.
seasonal_ : Series
    The seasonal part of each observation.""",
}
