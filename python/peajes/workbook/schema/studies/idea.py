"""The input sheets and parameters of IDEA."""

from dataclasses import dataclass
from enum import StrEnum

from peajes.model.fields import Field, Kind
from peajes.workbook.schema.spec import SheetSpec
from peajes.workbook.schema.studies.common import study_option, study_parameter

IDEA = SheetSpec(
    "IDEA",
    "Estudio IDEA. Las entradas (E1, E2…) y las salidas (S1, S2…) de cada grupo.",
    (
        Field("Grupo", Kind.ID, "Número o nombre, sin repetir.", required=True, aliases=("Generador",)),
        Field("Cargo", Kind.NUMBER, "Peaje anual del grupo. En blanco, se calcula con la red.", minimum=0),
        Field("E1", Kind.NUMBER, "Entrada: algo de lo que conviene usar menos. Mayor que 0.", positive=True),
        Field("E2", Kind.NUMBER, "Otra entrada. Añada E3, E4… si necesita más.", positive=True),
        Field("S1", Kind.NUMBER, "Salida: algo de lo que conviene dar más. No negativa.", minimum=0),
        Field("S2", Kind.NUMBER, "Otra salida. Añada S3, S4… si necesita más.", minimum=0),
        Field(
            "Potencia_IDEA",
            Kind.NUMBER,
            "Potencia instalada, para dar el cargo por MW-año; no cambia los cargos. "
            "En blanco, el GMAX del grupo si el estudio usa la red.",
            unit="MW",
            positive=True,
        ),
    ),
    common=False,
)


class ReturnsToScale(StrEnum):
    CONSTANT = "ccr"
    VARIABLE = "bcc"


class Form(StrEnum):
    WEAK = "debil"
    STRONG = "fuerte"


class TracedOutput(StrEnum):
    KM = "km"
    SUPPLY = "suministro"


@dataclass(frozen=True)
class IdeaSettings:
    model: ReturnsToScale = study_option(
        "IDEA_modelo", ReturnsToScale.CONSTANT, "Rendimientos a escala constantes (ccr) o variables (bcc)."
    )
    form: Form = study_option(
        "IDEA_forma", Form.WEAK, "«fuerte» calcula además las holguras; no cambia los cargos."
    )
    floor: float = study_parameter(
        "IDEA_piso", Kind.SHARE, 0.1, "Eficiencia mínima que se aplica a un grupo.", positive=True, maximum=1
    )
    traced_outputs: tuple[TracedOutput, ...] = study_parameter(
        "IDEA_salidas_red",
        Kind.CHOICES,
        (),
        "Salidas que se añaden desde el seguimiento eléctrico, separadas por comas.",
        choices=tuple(TracedOutput),
    )
