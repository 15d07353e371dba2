"""PyPSA's linear OPF on a case's snapshots, with HiGHS. Prints the seconds of `optimize`."""

import sys
import time

import numpy as np
import pandas as pd
import pypsa

if __name__ == "__main__":
    case = np.load(sys.argv[1])
    buses = [f"n{node}" for node in range(case["demand"].shape[1])]
    network = pypsa.Network()
    network.set_snapshots(range(len(case["demand"])))
    network.add("Bus", buses)
    network.add("Load", buses, bus=buses, p_set=pd.DataFrame(case["demand"], network.snapshots, buses))
    lines = [f"l{line}" for line in range(len(case["start"]))]
    ends = {end: [buses[node] for node in case[name]] for end, name in (("bus0", "start"), ("bus1", "end"))}
    network.add("Line", lines, **ends, x=case["reactance"], s_nom=np.minimum(case["limit"], 1e6))
    used = np.flatnonzero((case["upper"] > case["lower"]).any(axis=0))
    supplies = [f"g{supply}" for supply in used]
    bounds = {
        bound: pd.DataFrame(case[name][:, used], network.snapshots, supplies)
        for bound, name in (("p_min_pu", "lower"), ("p_max_pu", "upper"))
    }
    network.add(
        "Generator",
        supplies,
        bus=[buses[node] for node in case["node"][used]],
        p_nom=1,
        marginal_cost=case["cost"][0, used],
        **bounds,
    )
    started = time.perf_counter()
    assert network.optimize(solver_name="highs", log_to_console=False) == ("ok", "optimal")
    print(time.perf_counter() - started)
