"""Prints "JOB SECONDS": the median time of each statsmodels fit. Usage: peers.py DATA"""
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import pandas
from statsmodels.tsa.api import MarkovAutoregression, UnobservedComponents


def report(job: str, file: str, column: str, fit: Callable[[object], object]) -> None:
    path = Path(sys.argv[1]) / file
    if not path.exists():
        return
    values = pandas.read_csv(path)[column].to_numpy()
    times = []
    for _ in range(3):
        start = time.perf_counter()
        fit(values)
        times.append(time.perf_counter() - start)
    print(job, statistics.median(times))


warnings.simplefilter("ignore")
report("structural-co2", "co2.csv", "co2",
       lambda y: UnobservedComponents(y, "local linear trend", seasonal=12).fit(disp=False))
report("markov", "hamilton-gnp.csv", "growth",
       lambda y: MarkovAutoregression(y, k_regimes=2, order=4, switching_ar=False).fit())
