"""Read a long meter file, parse its dates and pivot it. Prints the seconds, without start-up."""

import sys
import time

import pandas as pd

start = time.perf_counter()
readings = pd.read_csv(sys.argv[1], parse_dates=["Fecha"])
table = readings.pivot(index="Fecha", columns="Medidor", values="kWh")
assert table.size == len(readings)
print(time.perf_counter() - start)
