"""The sections of a RAW file, and the leading fields of each kind of record, by version."""

VERSIONS = (33, 34, 35)

# In file order, each with what the comment that announces it may say.
SECTIONS = {
    "bus": "BUS DATA",
    "load": "LOAD",
    "fixed shunt": "FIXED",
    "generator": "GENERATOR",
    "branch": "BRANCH|NON.?TRANSFORMER",
    "switch": "(SYSTEM )?SWITCHING DEVICE DATA",
    "transformer": "TRANSFORMER (BRANCH )?DATA",
    "area": "AREA",
    "two-terminal": "TWO.TERMINAL",
    "vsc": "VSC|VOLTAGE SOURCE",
    "correction": "(TRANSFORMER )?IMPEDANCE",
    "multi-terminal": "MULTI.TERMINAL",
    "multi-section": "MULTI.SECTION",
    "zone": "ZONE",
    "transfer": "INTER.?AREA",
    "owner": "OWNER",
    "facts": "FACTS",
    "switched shunt": "SWITCHED SHUNT",
    "gne": "GNE",
    "induction": "INDUCTION",
    "substation": "SUBSTATION",
}

_RATES = " ".join(f"RATE{number}" for number in range(1, 13))
_V33 = {
    "case": "IC SBASE REV",
    "bus": "I NAME BASKV IDE AREA ZONE OWNER VM",
    "load": "I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER",
    "fixed shunt": "I ID STATUS GL",
    "generator": "I ID PG QG QT QB VS IREG MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB O1",
    "branch": "I J CKT R X B RATE1 RATE2 RATE3 GI BI GJ BJ STAT MET LEN O1 F1 O2",
    "transformer": "I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT O1 F1 O2",
    "impedances": "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1",
    "winding": "WINDV NOMV ANG RATE1 RATE2 RATE3 COD CONT RMA RMI VMA VMI NTP TAB",
    "area": "I ISW PDES PTOL NAME",
    "two-terminal": "NAME MDC RDC SETVL VSCHD",
    "converter": "IBUS",
    "vsc": "NAME MDC",
    "vsc converter": "IBUS TYPE MODE DCSET",
    "multi-terminal": "NAME NCONV NDCBS NDCLN MDC VCONV VCMOD VCONVN",
    "terminal": "IB N ANGMX ANGMN RC XC EBAS TR TAP TPMX TPMN TSTP SETVL DCPF MARG CNVCOD",
    "owner": "I NAME",
    "facts": "NAME I J MODE PDES QDES VSET SHMX TRMX VTMN VTMX VSMX IMX LINX RMPCT OWNER SET1 SET2",
    "switched shunt": "I",
    "gne": "NAME MODEL NTERM",
    "induction": "I ID STAT SCODE DCODE AREA ZONE OWNER TCODE BCODE MBASE RATEKV PCODE PSET",
}
_V34 = _V33 | {
    "load": f"{_V33['load']} SCALE INTRPT DGENP DGENQ DGENF",
    "branch": f"I J CKT R X B NAME {_RATES} GI BI GJ BJ STAT MET LEN O1 F1 O2",
    "switch": f"I J CKT X {_RATES} STAT",
    "winding": f"WINDV NOMV ANG {_RATES} COD CONT RMA RMI VMA VMI NTP TAB",
}
_V35 = _V34 | {
    "generator": "I ID PG QG QT QB VS IREG NREG MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB BASLOD O1",
    "winding": f"WINDV NOMV ANG {_RATES} COD CONT NODE RMA RMI VMA VMI NTP TAB",
}
FIELDS = {
    version: {kind: names.split() for kind, names in layouts.items()}
    for version, layouts in zip(VERSIONS, (_V33, _V34, _V35), strict=True)
}
