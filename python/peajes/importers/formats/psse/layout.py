"""The sections of a RAW file, and the fields of each kind of record, by version."""

VERSIONS = range(29, 37)

# In file order from version 31, each with its first version and what the comment that announces it says.
SECTIONS = {
    "bus": (29, "BUS DATA"),
    "load": (29, "LOAD(?! TYPE)"),
    "fixed shunt": (31, "FIXED"),
    "droop": (36, "VOLTAGE DROOP"),
    "generator": (29, "GENERATOR"),
    "rating set": (36, "SWITCHING DEVICE RATING"),
    "branch": (29, "BRANCH|NON.?TRANSFORMER"),
    "switch": (34, "(SYSTEM )?SWITCHING DEVICE DATA"),
    "transformer": (29, "TRANSFORMER (BRANCH )?DATA"),
    "area": (29, "AREA(?! TRANS)"),
    "two-terminal": (29, "TWO.TERMINAL"),
    "vsc": (29, "VSC|VOLTAGE SOURCE"),
    "correction": (29, "(TRANSFORMER )?IMPEDANCE"),
    "multi-terminal": (29, "MULTI.TERMINAL"),
    "multi-section": (29, "MULTI.SECTION"),
    "zone": (29, "ZONE"),
    "transfer": (29, "INTER.?AREA"),
    "owner": (29, "OWNER"),
    "facts": (29, "FACTS"),
    "switched shunt": (29, "SWITCHED SHUNT"),
    "gne": (32, "GNE"),
    "induction": (33, "INDUCTION"),
    "load type": (36, "LOAD TYPE"),
    "interface": (36, "INTERFACE DATA"),
    "interface element": (36, "INTERFACE ELEMENT"),
    "substation": (34, "SUBSTATION DATA"),
}
# Many writers stop before these.
OPTIONAL_SECTIONS = ("gne", "induction", "load type", "interface", "interface element", "substation")

_OWNERS = "O1 F1 O2 F2 O3 F3 O4 F4"
_RATES = " ".join(f"RATE{number}" for number in range(1, 13))
_FACTS = "NAME I J MODE PDES QDES VSET SHMX TRMX VTMN VTMX VSMX IMX LINX"
_MACHINE = "MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB"
# The fields up to the last one that is read, as each version changes those of the one before.
_CHANGES = {
    29: {
        "case": "IC SBASE REV",
        "bus": "I NAME BASKV IDE GL BL AREA ZONE VM VA OWNER",
        "load": "I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER",
        "generator": f"I ID PG QG QT QB VS IREG {_MACHINE} {_OWNERS}",
        "branch": f"I J CKT R X B RATE1 RATE2 RATE3 GI BI GJ BJ STAT LEN {_OWNERS}",
        "transformer": f"I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT {_OWNERS} VECGRP ZCOD",
        "impedances": "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1",
        "winding": "WINDV NOMV ANG RATE1 RATE2 RATE3 COD CONT RMA RMI VMA VMI NTP TAB",
        "area": "I ISW PDES PTOL NAME",
        "two-terminal": "NAME MDC RDC SETVL VSCHD",
        "converter": "IBUS",
        "vsc": f"NAME MDC RDC {_OWNERS}",
        "vsc converter": "IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX",
        "multi-terminal": "NAME NCONV NDCBS NDCLN MDC VCONV VCMOD VCONVN",
        "terminal": "IB N ANGMX ANGMN RC XC EBAS TR TAP TPMX TPMN TSTP SETVL DCPF MARG CNVCOD",
        "owner": "I NAME",
        "facts": f"{_FACTS} OWNER SET1 SET2",
        "switched shunt": "I MODSW VSWHI VSWLO SWREM RMIDNT BINIT",
    },
    30: {
        "facts": f"{_FACTS} RMPCT OWNER SET1 SET2",
        "switched shunt": "I MODSW VSWHI VSWLO SWREM RMPCT RMIDNT BINIT",
    },
    31: {
        "bus": "I NAME BASKV IDE AREA ZONE OWNER VM VA",
        "fixed shunt": "I ID STATUS GL BL",
        "branch": f"I J CKT R X B RATE1 RATE2 RATE3 GI BI GJ BJ STAT MET LEN {_OWNERS}",
    },
    32: {
        "switched shunt": "I MODSW ADJM STAT VSWHI VSWLO SWREM RMPCT RMIDNT BINIT",
        "gne": "NAME MODEL NTERM BUS1",
    },
    33: {"induction": "I ID STAT SCODE DCODE AREA ZONE OWNER TCODE BCODE MBASE RATEKV PCODE PSET"},
    34: {
        "load": "I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER SCALE INTRPT DGENP DGENQ DGENF",
        "branch": f"I J CKT R X B NAME {_RATES} GI BI GJ BJ STAT MET LEN {_OWNERS}",
        "switch": f"I J CKT X {_RATES} STAT NSTAT MET STYPE NAME",
        "winding": f"WINDV NOMV ANG {_RATES} COD CONT RMA RMI VMA VMI NTP TAB",
        "substation": "I NAME",
        "breaker": "NI NJ CKT NAME TYPE STAT",
    },
    35: {
        "generator": f"I ID PG QG QT QB VS IREG NREG {_MACHINE} BASLOD {_OWNERS}",
        "winding": f"WINDV NOMV ANG {_RATES} COD CONT NODE RMA RMI VMA VMI NTP TAB",
        "switched shunt": "I ID MODSW ADJM STAT VSWHI VSWLO SWREM NREG RMPCT RMIDNT BINIT",
    },
    36: {
        "rating set": "RSETNAM DESC RATE1",
        "branch": f"I J CKT R X B NAME {_RATES} GI BI GJ BJ STAT BYPASS MET LEN {_OWNERS}",
        "switch": "I J CKT X RSETNAM STAT NSTAT MET STYPE NAME",
        "induction": "I ID STAT SCODE DCODE AREA ZONE OWNER NAME TCODE BCODE MBASE RATEKV PCODE PSET",
        "interface": "NAME I TYPE RATMAX1",
    },
}
# The fields that follow those. A kind that is not here is not checked against its length.
_TAILS = {
    29: {
        **dict.fromkeys(("bus", "load", "branch", "transformer", "area", "owner", "vsc", "terminal"), ""),
        "generator": "WMOD WPF",
        "impedances": "VMSTAR ANSTAR",
        "winding": "CR CX CNXA",
        "two-terminal": "VCMOD RCOMP DELTI METER DCVMIN CCCITMX CCCACC",
        "vsc converter": "IMAX PWF MAXQ MINQ VSREG RMPCT",
        "multi-terminal": "",
        "facts": "VSREF FCREG MNAME",
    },
    31: {"load": "SCALE", "fixed shunt": ""},
    33: {
        "bus": "NVHI NVLO EVHI EVLO",
        "load": "SCALE INTRPT",
        "induction": "H A B D E RA XA XM R1 X1 R2 X2 X3 E1 SE1 E2 SE2 IA1 IA2 XAMULT",
    },
    34: {
        "load": "",
        "switch": "",
        "generator": "WMOD WPF NREG",
        "winding": "CR CX CNXA NODE",
        "vsc converter": "IMAX PWF MAXQ MINQ VSREG RMPCT NREG",
        "facts": "VSREF FCREG MNAME NREG",
    },
    35: {
        "load": "LOADTYPE",
        "generator": "WMOD WPF",
        "winding": "CR CX CNXA",
        "vsc converter": "IMAX PWF MAXQ MINQ VSREG NREG RMPCT",
        "facts": "VSREF FCREG NREG MNAME",
    },
    36: {
        "load": "LOADTYPE NAME",
        "fixed shunt": "NAME",
        "generator": "WMOD WPF DROOPNAME NAME",
        "rating set": _RATES.removeprefix("RATE1"),
    },
}


def _by_version(changes: dict[int, dict[str, str]]) -> dict[int, dict[str, list[str]]]:
    return {
        version: {
            kind: names.split()
            for since, layouts in changes.items()
            if since <= version
            for kind, names in layouts.items()
        }
        for version in VERSIONS
    }


FIELDS, TAILS = _by_version(_CHANGES), _by_version(_TAILS)


def sections_of(version: int) -> list[str]:
    names = [name for name, (since, _) in SECTIONS.items() if since <= version]
    if version < 31:
        names.remove("switched shunt")
        names.insert(names.index("correction"), "switched shunt")
    return names
