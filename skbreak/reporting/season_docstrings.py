"""The docstring sections on seasons and holidays."""

SEASON_SECTIONS = {
    "season_parameters": """\
sp : int, float, list, "auto" or None, default="auto"
    The seasonal period in observations, or several, such as ``[7, 365.25]``. "auto" takes those
    of the calendar that the data show: the day, the week, the month and the year.
holidays : list of dates, or mapping from date to name, optional
    Days with an effect of their own, past and to come, such as an object of the ``holidays``
    package. Dates with one name, or with none, share an effect.""",
    "season_attributes": """\
periods_ : list
    Every seasonal period in use, shortest first.
sp_ : int
    The longest whole period among them, or else the shortest one rounded, or 1.
seasonal_ : Series
    The sum of all seasons and holidays at each observation.""",
}
