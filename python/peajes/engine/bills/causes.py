"""Why an amount is on a bill, in the words that users read."""

from typing import NamedTuple


class Cause(NamedTuple):
    concept: str  # for one row of a statement
    heading: str  # for all its rows together, in a table, the reconciliation or the map
    explanation: str  # for the agent, on the statement's first page


USE = Cause("Por uso", "Uso de los tramos", "Por el uso que hace de cada tramo")
PRO_RATA = Cause("A prorrata", "Cuota de la red", "Por su cuota del cargo de toda la red")
ALONE = Cause("Pagador único", "Tramos con pagador", "Por los tramos de los que es pagador único")
PLANNED = Cause(
    "Tramo planificado",
    "Tramos planificados",
    "Por los tramos planificados, que paga la demanda según su energía",
)
SOCIALISED = Cause("Socializado", "Socializado", "Por lo socializado")
CREDITS = Cause("Compensación", "Compensaciones", "Por compensaciones entre agentes, en periodos sin cargo")
RECOVERED = Cause("Recuperación", "Recuperado", "Por lo diferido el año anterior, con sus intereses")
CAPPED = Cause("Tope de subida", "Trasladado", "Por lo que el tope de subida traslada entre agentes")
DEFERRED = Cause("Diferimiento", "Diferido", "Por lo que el tope de subida deja para el año siguiente")
# As a statement lists them. Any other cause comes after these.
ORDER = (USE, PRO_RATA, ALONE, PLANNED, SOCIALISED, CREDITS)
