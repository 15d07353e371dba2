"""The declarations that the studies share."""

from functools import partial

from peajes.model.fields import Field, Kind, option, parameter

# The blank template leaves out the studies' parameters.
study_parameter = partial(parameter, common=False)
study_option = partial(option, common=False)
LINE = Field("Tramo", Kind.ID, "Tal como se llama en Tramos, sin repetir.", required=True, aliases=("Línea",))
