"""What the user is told of a frozen copy."""

from collections.abc import Iterable
from itertools import groupby

from peajes.model.notices import Level, Notice
from peajes.model.text import figure, listing
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.freezing.cells import Outcome

OF_OUTCOMES = {
    Outcome.REFUSED: (
        Level.ERROR,
        "hay funciones de peajes cuyos argumentos solo calcula Excel, y el valor guardado falta o puede ser "
        "antiguo: {}. Abra el libro en Excel con el complemento, recalcule con Ctrl+Alt+F9 y guárdelo, o "
        "escriba los argumentos en otras celdas.",
    ),
    Outcome.BLOCKED: (
        Level.ERROR,
        "hay fórmulas cuyos resultados se desbordan sobre celdas ocupadas: {}. Deje sitio para ellos.",
    ),
    Outcome.STORED: (
        Level.WARNING,
        "hay fórmulas que solo calcula Excel, y se ha tomado el valor que este guardó, sin comprobarlo: {}.",
    ),
    Outcome.ERROR: (
        Level.WARNING,
        "hay fórmulas de peajes que dan un error, y la copia lo conserva: {}. #N/A indica un nudo, tramo, "
        "escenario o agente desconocido, o una cifra que el caso no tiene; #¡VALOR!, una opción no válida o "
        "un método sin sus datos.",
    ),
    Outcome.PENDING: (
        Level.WARNING,
        "hay fórmulas que quedan sin valor hasta que la hoja de cálculo abra la copia: {}. No necesitan el "
        "complemento. Para que se vean también en la vista protegida, abra la copia y guárdela.",
    ),
}
NO_CASE = "no se calculan las fórmulas de peajes, porque los datos del libro tienen errores: {}."
INDIRECT = (
    "hay fórmulas con INDIRECTO o DESREF, que pueden depender de un valor que ha cambiado: {}. Conservan el "
    "que tenían hasta que Excel las recalcule al abrir la copia."
)
NAMESAKES = (
    "hay funciones que se llaman como una de peajes, pero son de este libro o de otro archivo, y se dejan "
    "como están: {}."
)
LINK_STAYS = (
    "no se ha podido quitar el vínculo con peajes.xlam, y Excel preguntará por él al abrir la copia. Quítelo "
    "en Datos > Editar vínculos."
)


def by_sheet(level: Level, message: str, formulas: Iterable[PlacedFormula]) -> Iterable[Notice]:
    for _, of_sheet in groupby(formulas, key=lambda placed: placed.sheet):
        places = [placed.place for placed in of_sheet]
        yield Notice.at(level, places[0], message.format(listing([place.cell for place in places], 40)))


def summary(values: int, constants: int, definitions: int) -> str:
    if not (values or constants or definitions):
        return "El libro no tiene fórmulas del complemento, así que se ha copiado tal cual."
    sentences = [f"Celdas convertidas en su valor: {figure(values)}."]
    if constants:
        sentences.append(f"Fórmulas que siguen, con el valor en lugar de la función: {figure(constants)}.")
    if definitions:
        sentences.append(f"Nombres y reglas con el valor en lugar de la función: {figure(definitions)}.")
    return " ".join(sentences)
