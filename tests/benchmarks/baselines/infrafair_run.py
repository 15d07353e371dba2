"""InfraFair on its European example, asked only for the results by agent: the least that it can write."""

import sys
from pathlib import Path

import pandas as pd
from InfraFair.InfraFair import InfraFair_run

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    control = pd.read_excel(folder / "InfraFair control inputs.xlsx", index_col=0)
    optional = [f"{kind} Results" for kind in ("Country", "SO", "Intermediary", "Aggregated")]
    control.loc[control["Inputs"].isin(optional), "Values"] = 0
    control.to_excel(folder / "least.xlsx")
    InfraFair_run(str(folder), "EU_Example", "least")
