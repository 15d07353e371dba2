"""The parameters of the main calculation."""

from dataclasses import dataclass

from peajes.model.fields import Kind, option, parameter
from peajes.model.options import (
    Assumption,
    ChargedCost,
    CircularFlows,
    Counterflows,
    Detail,
    Dispatch,
    IncomeSharing,
    NegativeIncome,
    Ramp,
    StampBasis,
    StampMark,
    Surplus,
    TransactionBasis,
    Weighting,
)
from peajes.model.text import amount, figure

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Settings:
    unserved_cost: float = parameter(
        "CENS",
        Kind.NUMBER,
        20000.0,
        "Coste de la energía no suministrada, por MWh.",
        unit="$/MWh",
        positive=True,
    )
    base_power: float = parameter(
        "SBASE", Kind.NUMBER, 100.0, "Potencia base de las reactancias, en MVA.", unit="MVA", positive=True
    )
    reference_node: str | None = parameter(
        "Nudo_referencia",
        Kind.ID,
        None,
        "Solo afecta a los métodos marginales. En blanco, el primer nudo de cada isla.",
    )
    method: str = parameter(
        "Metodo", Kind.CHOICE, "participaciones_medias", "Método de reparto.", names_methods=True
    )
    compared: tuple[str, ...] = parameter(
        "Comparar",
        Kind.CHOICES,
        ("sello_correos",),
        "Métodos que se muestran al lado, separados por comas, o «ninguno».",
        names_methods=True,
    )
    generation_share: float = parameter(
        "Peso_generacion", Kind.SHARE, 0.0, "Parte del cargo que pagan los generadores.", minimum=0, maximum=1
    )
    rate: float = parameter(
        "Tasa", Kind.SHARE, 0.12, "Tasa de descuento de las anualidades.", minimum=0, maximum=1
    )
    useful_life: float = parameter(
        "Vida_util", Kind.NUMBER, 30.0, "Vida útil, en años.", unit="años", positive=True
    )
    upkeep: float = parameter(
        "OyM", Kind.SHARE, 0.0, "Operación y mantenimiento anual, sobre el VNR.", minimum=0, maximum=1
    )
    deduct_income: bool = parameter(
        "Descontar_ingreso",
        Kind.FLAG,
        True,
        "Descuenta de las anualidades el ingreso tarifario de los precios de nudo.",
    )
    weighting: Weighting = option(
        "Ponderacion",
        Weighting.HOURS,
        "Peso de cada escenario en el reparto de un tramo: sus horas o la energía que pasa.",
    )
    circular_flows: CircularFlows = option(
        "Flujos_circulares",
        CircularFlows.TRACE,
        "Un escenario con algún flujo circular se traza, se cobra a prorrata de los MW, o lo paga solo la "
        "demanda según su energía.",
    )
    netting: bool = parameter(
        "Neteo",
        Kind.FLAG,
        False,
        "Compensa la generación y la demanda de cada nudo antes de medir el uso de la red.",
    )
    detail: Detail = option(
        "Detalle",
        Detail.AUTO,
        "Tablas por escenario, con la media anual o ninguna. «auto» elige según lo que quepa.",
    )
    stamp_basis: StampBasis = option(
        "Base_sello",
        StampBasis.SYSTEM_PEAK,
        "Medida con la que reparte el sello de correos. «punta_sistema» es la punta de cada mes, y "
        "«punta_anual», la del año.",
    )
    charged_cost: ChargedCost = option(
        "Coste_asignado",
        ChargedCost.WHOLE,
        "Parte de un tramo que pagan sus usuarios: toda, la usada, o toda si su uso llega a Umbral_uso. "
        "El resto se socializa.",
    )
    loading_threshold: float = parameter(
        "Umbral_uso",
        Kind.SHARE,
        0.5,
        "Uso desde el que un tramo se cobra completo, con Coste_asignado = umbral.",
        minimum=0,
        maximum=1,
    )
    voltage_threshold: float = parameter(
        "Tension_minima",
        Kind.NUMBER,
        0.0,
        "Los tramos con algún extremo por debajo de estos kV se socializan.",
        unit="kV",
        minimum=0,
    )
    counterflows: Counterflows = option(
        "Contraflujos", Counterflows.IGNORE, "Cómo cuenta mw_km los flujos que alivian un tramo."
    )
    n_minus_one: bool = parameter(
        "Seguridad_N1",
        Kind.FLAG,
        False,
        "En icrp, dimensiona cada tramo también para la pérdida de cualquier otro.",
    )
    transaction_basis: TransactionBasis = option(
        "Base_transacciones",
        TransactionBasis.NETWORK,
        "Las transacciones pagan su parte del uso de toda la red, o se reparten entre ellas el coste entero.",
        common=False,
    )
    year: int | None = parameter(
        "Año",
        Kind.INTEGER,
        None,
        "Año del calendario, para los escenarios con Meses, Tipo_dia y Bloque.",
        minimum=1900,
        maximum=2200,
        aliases=("Anio", "Year"),
    )
    mismatch_limit: float = parameter(
        "Desbalance_maximo",
        Kind.SHARE,
        0.1,
        "Descuadre total admitido en los flujos dados, sobre la generación.",
        minimum=0,
    )
    inflation: float = parameter(
        "IPC",
        Kind.SHARE,
        0.0,
        "Inflación anual con que se indexa la operación y el mantenimiento.",
        minimum=-1,
        maximum=1,
    )
    efficiency: float = parameter(
        "Factor_X",
        Kind.SHARE,
        0.0,
        "Mejora anual de eficiencia, que se resta del IPC.",
        minimum=-1,
        maximum=1,
    )
    indexed_years: int = parameter(
        "Años_indexacion", Kind.INTEGER, 1, "Años durante los que se aplica IPC − X.", minimum=0, maximum=100
    )
    availability_incentive: float = parameter(
        "K_disponibilidad",
        Kind.SHARE,
        0.0,
        "Incentivo para el tramo que alcanza el objetivo: anualidad × K × disponibilidad real / objetivo.",
        minimum=0,
        maximum=1,
    )
    availability_target: float = parameter(
        "Disponibilidad_objetivo",
        Kind.SHARE,
        1.0,
        "Disponibilidad con la que se compara la de cada tramo.",
        positive=True,
        maximum=1,
    )
    dispatch: Dispatch = option(
        "Despacho",
        Dispatch.OPTIMAL,
        "«medido» toma la hoja Generaciones y las demandas tal cual, y solo calcula los flujos.",
    )
    with_losses: bool = parameter(
        "Con_perdidas",
        Kind.FLAG,
        False,
        "Despacha con las pérdidas de los tramos, según su columna R.",
    )
    income_sharing: IncomeSharing = option(
        "Reparto_ingreso",
        IncomeSharing.PRO_RATA,
        "El ingreso tarifario rebaja todas las anualidades a prorrata, o cada tramo descuenta el suyo.",
    )
    surplus: Surplus = option(
        "Excedente",
        Surplus.REPORT,
        "«arrastrar» descuenta de los meses siguientes el ingreso tarifario que sobra en uno.",
    )
    price_cap: float | None = parameter(
        "Precio_maximo",
        Kind.NUMBER,
        None,
        "Tope de los precios con que se calcula el ingreso tarifario.",
        unit="$/MWh",
        positive=True,
    )
    regulated_total: float | None = parameter(
        "Remuneracion_anual",
        Kind.NUMBER,
        None,
        "Total que fija el regulador. Las anualidades se escalan para sumarlo.",
        unit="$/año",
        positive=True,
    )
    operator_cost: float = parameter(
        "Coste_operador",
        Kind.NUMBER,
        0.0,
        "Coste anual del operador del sistema. Lo pagan aparte generación y demanda, a medias y por energía.",
        unit="$/año",
        minimum=0,
        aliases=("Costo_operador",),
    )
    negative_income: NegativeIncome = option(
        "Ingreso_negativo",
        NegativeIncome.REPORT,
        "Si el ingreso tarifario calculado de un periodo es negativo, solo se informa, o se cobra a los "
        "agentes.",
    )
    currency: str | None = parameter(
        "Moneda", Kind.TEXT, None, "Nombre de la moneda, como GTQ o USD. Se muestra junto a los importes."
    )
    accepted: tuple[str, ...] = parameter(
        "Supuestos_aceptados",
        Kind.CHOICES,
        (),
        "Supuestos de una importación que ya se han revisado, separados por comas. Dejan de avisarse.",
        choices=tuple(Assumption),
        common=False,
    )
    first_month: int = parameter(
        "Mes_inicial",
        Kind.INTEGER,
        1,
        "Mes, de 1 a 12, en que empieza el año tarifario. Si las fechas no caben en ese año, lo dan ellas.",
        minimum=1,
        maximum=12,
        common=False,
    )
    time_zone: str | None = parameter(
        "Zona_horaria",
        Kind.ZONE,
        None,
        "Zona de los meses y de los cambios de hora, como America/Santiago. En blanco, la de las fechas.",
        common=False,
    )
    stamp_mark: StampMark | None = parameter(
        "Marca_de_hora",
        Kind.CHOICE,
        None,
        "Si la fecha de una medida es el inicio o el fin de su intervalo. En blanco, se deduce.",
        choices=tuple(StampMark),
        common=False,
    )
    generation_ramp: Ramp = parameter(
        "Rampa_generacion",
        Kind.RAMP,
        Ramp(0.3, 0.6),
        "En nodal_brasil, el uso de un tramo desde el que cuenta para la generación, y aquel con que cuenta "
        "entero.",
        common=False,
    )
    demand_ramp: Ramp = parameter(
        "Rampa_demanda", Kind.RAMP, Ramp(0.4, 0.8), "La misma rampa, para la demanda.", common=False
    )
    format_version: int = parameter(
        "Formato", Kind.INTEGER, FORMAT_VERSION, "Versión del formato de este libro. No la cambie.", minimum=1
    )

    @property
    def methods(self) -> tuple[str, ...]:
        """The chosen method, then those compared with it."""
        return tuple(dict.fromkeys((self.method, *self.compared)))

    def money(self, value: float, cents: bool = False) -> str:
        """An amount for a sentence, with its currency. Only a small one shows its cents unasked."""
        written = amount(value) if cents or abs(value) < 100 else figure(value, 0)
        return f"{written}\u00a0{self.currency}" if self.currency else written

    def in_currency(self, heading: str) -> str:
        """The heading of some amounts, with their currency."""
        return f"{heading} [{self.currency}]" if self.currency else heading


# The parameters that only choose which results a run writes, and change none of their figures.
CHANGING_NO_FIGURE = frozenset({"Comparar", "Detalle"})
