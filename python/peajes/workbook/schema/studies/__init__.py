"""The input sheets and parameters of the regulatory studies."""

from peajes.workbook.schema.studies import hrv, idea, macsted, senda, tust

SHEETS = (
    idea.IDEA,
    macsted.SECTIONS,
    macsted.CONDUCTORS,
    macsted.USER_FACTORS,
    hrv.EXPANSIONS,
    hrv.DEMAND_CURVES,
    senda.YEARS,
)
SETTINGS = (
    idea.IdeaSettings,
    macsted.MacstedSettings,
    hrv.HrvSettings,
    tust.TustSettings,
    senda.PathSettings,
)
