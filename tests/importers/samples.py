"""Synthetic cases in each text format.

The MATPOWER and GAMS ones are the triangle of tests/support/cases.py: its units give 90 and 60 MW, and its
lines carry 10, 80 and 70.
"""

MATPOWER = """\
function mpc = triangulo
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0   0 0 0 1 1 0 220 1 1.1 0.9;
  2 2 0   0 0 0 1 1 0 220 1 1.1 0.9;
  3 1 150 0 0 0 2 1 0 110 1 1.1 0.9;
];
mpc.gen = [
  1 100 0 Inf -Inf 1 100 1 200 0;
  2 53  0 Inf -Inf 1 100 1 200 0;
];
mpc.branch = [
  1 2 0 0.1 0 0  0 0 0 0 1 -360 360;
  1 3 0 0.1 0 80 0 0 0 0 1 -360 360;
  2 3 0 0.1 0 0  0 0 0 0 1 -360 360;
];
mpc.gencost = [
  2 0 0 2 10 0 0 0 0 0;
  2 0 0 2 30 0 0 0 0 0;
];
"""

GAMS = """\
* Tres nudos
SETS i nudos / 1*3 /
     GEN "grupos, por nombre" / G3AANDRE
                                BAYANO /
     GN(GEN,i) / G3AANDRE . 1
                 BAYANO . 2 / ;
ALIAS (i,j);
SCALAR CENS / 5000 /;
PARAMETER D(i) demanda
/ 1 0
  3 150 /;
TABLE DATGEN(GEN,*)
            Cva   GMAX   GMIN
G3AANDRE    10    200    0
BAYANO      30    200    0 ;
TABLE DATLIN(i,j,*)
          X     FMAX
1 . 2     0.1   999
1 . 3     0.1   80
2 . 3     0.1   999
3 . 1     0     500 ;
"""

_SECTIONS = (
    *("BUS", "LOAD", "FIXED SHUNT", "GENERATOR", "BRANCH", "SYSTEM SWITCHING DEVICE", "TRANSFORMER", "AREA"),
    *("TWO-TERMINAL DC", "VSC DC LINE", "IMPEDANCE CORRECTION", "MULTI-TERMINAL DC", "MULTI-SECTION LINE"),
    *("ZONE", "INTER-AREA TRANSFER", "OWNER", "FACTS DEVICE", "SWITCHED SHUNT", "GNE", "INDUCTION MACHINE"),
    "SUBSTATION",
)


class Raw:
    """A PSS/E file under construction. It starts with 102 MW at bus 1 for a load of 100 at bus 3."""

    def __init__(self, version=33, meshed=True):
        self.version = version
        self.lines = {name: [] for name in _SECTIONS}
        for number, kv in ((1, 230), (2, 230), (3, 115)):
            self.bus(number, kv, 3 if number == 1 else 1)
        self.load(3, 100).generator(1, 102)
        if meshed:
            self.branch(1, 2, 0.1).branch(2, 3, 0.1).branch(1, 3, 0.1)

    def add(self, section, *lines):
        self.lines[section] += lines
        return self

    def bus(self, number, kv=230, kind=1, voltage=1.0):
        return self.add("BUS", f"{number},'BARRA {number}',{kv},{kind},1,1,1,{voltage},0.0,1.1,0.9,1.1,0.9")

    def load(self, bus, power, status=1, name="1"):
        return self.add("LOAD", f"{bus},'{name} ',{status},1,1,{power},5.0,0.0,0.0,0.0,0.0,1,1,0")

    def generator(self, bus, power, status=1, name="1"):
        node, base_load = ("0,", "0,") if self.version == 35 else ("", "")
        return self.add(
            "GENERATOR",
            f"{bus},'{name} ',{power},0.0,99.0,-99.0,1.0,0,{node}100.0,0.0,1.0,0.0,0.0,1.0,{status},100.0,"
            f"250.0,20.0,{base_load}1,1.0",
        )

    def branch(self, i, j, x, rating=0, status=1, circuit="1"):
        name = "'LÍNEA, 1/2'," if self.version > 33 else ""
        return self.add(
            "BRANCH",
            f"{i},{j},'{circuit} "
            f"',0.01,{x},0.0,{name}{self._ratings(rating)},0.0,0.0,0.0,0.0,{status},1,0.0,1,1.0",
        )

    def transformer(self, buses, impedances, *windings, cw=1, cz=1, status=1, table=0):
        """Each winding is (WINDV, NOMV, ANG, rating)."""
        i, j, k = (*buses, 0)[:3]
        node = "0," if self.version == 35 else ""
        lines = [
            f"{ratio},{nominal},{angle},{self._ratings(rating)},0,0,{node}1.1,0.9,1.1,0.9,33,{table},0.0,0.0,0.0"
            for ratio, nominal, angle, rating in windings
        ]
        if not k:
            lines[1] = f"{windings[1][0]},{windings[1][1]}"
        header = f"{i},{j},{k},'T ',{cw},{cz},1,0.0,0.0,2,'TRAFO',{status},1,1.0"
        return self.add("TRANSFORMER", header, ",".join(map(str, impedances)), *lines)

    def _ratings(self, first):
        return ",".join([str(first), *["7.0"] * (2 if self.version == 33 else 11)])

    def __str__(self):
        absent = ("SYSTEM SWITCHING DEVICE", "SUBSTATION") if self.version == 33 else ()
        names = [name for name in _SECTIONS if name not in absent]
        lines = [f"0, 100.00, {self.version}, 0, 1, 60.00 / sintético", "Caso de O'Higgins", ""]
        if self.version > 33:
            lines = ["@!IC,SBASE,REV,XFRRAT,NXFRAT,BASFRQ", *lines, "GENERAL, THRSHZ=0.0001"]
            lines += [
                'RATING, 1, "RATE1 ", "NORMAL"',
                "0 / END OF SYSTEM-WIDE DATA, BEGIN BUS DATA",
                "@! I,'NAME",
            ]
        for name, following in zip(names, [*names[1:], None], strict=True):
            lines += [
                *self.lines[name],
                f"0 / END OF {name} DATA" + f", BEGIN {following} DATA" * bool(following),
            ]
        return "\n".join([*lines, "Q", ""])


def full_raw(version):
    """One record or more of every kind that is read."""
    raw = Raw(version).bus(4, 13.8).bus(5, kind=4).load(4, 5).load(5, 1).generator(2, 10)
    raw.transformer((1, 3), (1e5, 0.1, 50), (241.5, 230, 2, 40), (115, 115, 0, 0), cw=2, cz=3)
    raw.transformer((2, 3, 4), (0, 0.1, 100, 0, 0.2, 100, 0, 0.4, 100, 1, 0), *[(1, 0, 0, 90)] * 3, cz=2)
    raw.add("FIXED SHUNT", "3,'1',1,2.0,30.0").add("AREA", "1,1,0,10,'NORTE'").add("OWNER", "1,'RED SA'")
    raw.add("TWO-TERMINAL DC", "'POLO',1,5.0,10.0,500.0", "1,2,30,5", "3,2,30,15")
    raw.add("VSC DC LINE", "'VSC',1,0.7", "1,1,1,150.0", "2,2,1,4.0")
    raw.add("MULTI-TERMINAL DC", "'MT',2,1,1,1,3", f"1{',0' * 11},5", f"3{',0' * 11},500", "1,1", "1,2,'1'")
    raw.add("FACTS DEVICE", "'UPFC',2,3,1,6.0").add("SWITCHED SHUNT", "3,1,0,1,1.05,0.95")
    raw.add("GNE", "'EQ','MODELO',1,3,1,1,0", "1,1,3", "0.5", "0")
    raw.add("INDUCTION MACHINE", "3,'1',1,1,2,1,1,1,1,1,5.0,13.8,2,3.0")
    return str(raw)
