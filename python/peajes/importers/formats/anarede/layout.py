"""The blocks of a .pwf file, and the columns of the fields that are read."""

from typing import NamedTuple


class Columns(NamedTuple):
    """They count from 1, and both are included."""

    first: int
    last: int
    decimals: int = 0  # of a number that is written without its point


class Block(NamedTuple):
    key: tuple[str, ...]  # the fields by which a later record changes or removes an earlier one
    fields: dict[str, Columns]


class Dialect(NamedTuple):
    """How one program reads the format."""

    blocks: dict[str, Block]
    idle: tuple[str, ...]  # the blocks whose absence changes nothing
    drops_blanks: bool = False  # inside a number, as Fortran does


def block(key: str, **fields: tuple[int, ...]) -> Block:
    return Block(tuple(key.split()), {name: Columns(*columns) for name, columns in fields.items()})


# Fields are named as in the ruler that ANAREDE writes above each block.
BLOCKS = {
    "DBAR": block(
        "Num",
        **{"Num": (1, 5), "O": (6, 6), "E": (7, 7), "T": (8, 8), "Gb": (9, 10), "Nome": (11, 22)},
        **{"V": (25, 28, 3), "A": (29, 32), "Pg": (33, 37), "Qg": (38, 42), "Pl": (59, 63), "Ql": (64, 68)},
        **{"Sh": (69, 73), "Are": (74, 76)},
    ),
    "DLIN": block(
        "De Pa Nc",
        **{"De": (1, 5), "dDe": (6, 6), "O": (8, 8), "dPa": (10, 10), "Pa": (11, 15), "Nc": (16, 17)},
        **{"E": (18, 18), "P": (19, 19), "R": (21, 26, 2), "X": (27, 32, 2), "Mvar": (33, 38, 3)},
        **{"Tap": (39, 43, 3), "Tmn": (44, 48, 3), "Phs": (54, 58, 2), "Cn": (65, 68)},
    ),
    "DCSC": block(
        "De Pa Nc",
        **{"De": (1, 5), "O": (7, 7), "Pa": (10, 14), "Nc": (15, 16), "E": (17, 17), "P": (18, 18)},
        **{"B": (19, 19), "Xmax": (32, 37), "Xv": (38, 43), "C": (44, 44), "Vsp": (46, 51), "Cn": (61, 64)},
    ),
    "DSHL": block(
        "De Pa Nc",
        **{"De": (1, 5), "O": (7, 7), "Pa": (10, 14), "Nc": (15, 16)},
        **{"Shde": (18, 23), "Shpa": (24, 29), "ED": (31, 32), "EP": (34, 35)},
    ),
    "DBSH": block("NFr NTo Nc", NFr=(1, 5), O=(7, 7), NTo=(9, 13), Nc=(15, 16), A=(45, 45), Extr=(47, 51)),
    "DCER": block("No Gr", No=(1, 5), O=(7, 7), Gr=(9, 10), E=(46, 46)),
    "DGER": block("No", No=(1, 5), O=(7, 7), Pmn=(9, 14), Pmx=(16, 21)),
    "DGEI": block(
        "Num Gr",
        **{"Num": (1, 5), "O": (7, 7), "Gr": (10, 11), "E": (13, 13), "U": (14, 16), "UOp": (17, 19)},
        **{"Pg": (23, 27), "Qg": (28, 32)},
    ),
    "DCAI": block(
        "Num Gr",
        **{"Num": (1, 5), "O": (7, 7), "Gr": (10, 11), "E": (13, 13), "U": (15, 17), "UOp": (19, 21)},
        **{"P": (23, 27), "Q": (29, 33)},
    ),
    "DINJ": block("Num", Num=(1, 5), O=(7, 7), Peq=(9, 15), Qeq=(16, 22), Sheq=(23, 29)),
    "DGBT": block("G", G=(1, 2), kV=(4, 8)),
    "DARE": block("Ar", Ar=(1, 3), Nome=(19, 54)),
    "DELO": block("No", No=(1, 4), O=(6, 6), V=(8, 12), Nome=(20, 39), E=(43, 43)),
    "DCBA": block("No", No=(1, 4), O=(6, 6), Vd=(24, 28), Elo=(72, 75)),
    "DCLI": block("De Pa Nc", De=(1, 4), O=(6, 6), Pa=(9, 12), Nc=(13, 14), R=(18, 23)),
    "DCNV": block("No", No=(1, 4), O=(6, 6), CA=(8, 12), CC=(14, 17), T=(24, 24), Ino=(28, 32)),
    "DCCV": block("No", No=(1, 4), O=(6, 6), F=(8, 8), C=(10, 10), Vsp=(12, 16)),
}
# The lines that follow a record of DBSH, up to FBAN.
BANK = block("G", G=(1, 2), O=(5, 5), E=(7, 7), U=(9, 11), UOp=(13, 15), Sht=(17, 22))

# Options, limits, controls and reports, which change neither the network nor its active powers.
IDLE_BLOCKS = (
    *("DOPC", "DCMT", "DGLT", "DCTR", "DTPF", "DMFL", "DMTE", "DMGR", "DAGR", "DBRE", "DREL"),
    *("DCTG", "DINC", "DVCO", "DITG", "DCQV", "DMET", "DTAB", "DSEL", "DVES", "DRES", "DOBJ"),
)
ANAREDE = Dialect(BLOCKS, IDLE_BLOCKS)
