"""Times Deriva beside its peers, and prints the tables of docs/performance.md.

    ./run bench [DATA-FOLDER] [--only peers|scaling|files|window]...
"""
import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import openpyxl

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
CLI = ROOT / "build/app/deriva-cli"
ENV = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "en"}


@dataclass(frozen=True)
class Job:
    key: str
    title: str
    file: str
    command: str
    peer: str = ""
    factor: float = 0  # how many times faster than the peer it should be
    limit: float = 0  # or else the seconds that it may take


BSM = "structural --slope stochastic --seasonal-form dummy"
GROWTH = " ".join(f"--y diff(log({name}))" for name in ("realgdp", "realcons", "realinv"))
BRAZIL = ("discount --y ip --from 1981-01 --to 1996-06 --obs-variance concentrated --prior-mean 0"
          " --prior-variance 10000 --burn-in 12 --intervention discount@1986-04"
          " --intervention discount@1990-04 --estimate")
JOBS = [
    Job("structural-airline", "Level, slope and dummy seasonal, log airline", "airline.csv",
        f"{BSM} --y passengers --log", "R StructTS", 10),
    Job("structural-co2", "The same, co2", "co2.csv", f"{BSM} --y co2", "statsmodels", 25),
    Job("arima-airline", "SARIMA (0,1,1)(0,1,1), log airline", "airline.csv",
        "arima --y passengers --log --order 0,1,1 --seasonal-order 0,1,1", "gretl", 1),
    Job("arima-co2", "SARIMA (2,1,2)(0,1,1), co2", "co2.csv",
        "arima --y co2 --order 2,1,2 --seasonal-order 0,1,1", "gretl", 1),
    Job("arima-auto", "Automatic ARIMA, log airline", "airline.csv",
        "arima --y passengers --log --auto", "R forecast", 20),
    Job("tvp", "`tvp`, tbilrate on infl and unemp", "us-macro.csv",
        "tvp --y tbilrate --x infl --x unemp", limit=0.008),
    Job("markov", "Hamilton's Markov AR(4)", "hamilton-gnp.csv",
        "markov --y growth --ar 4 --variance common", "statsmodels", 10),
    Job("break", "Automatic breaks, infl on unemp", "us-macro.csv",
        "break --y infl --x unemp --breaks auto --variance common", "R strucchange", 100),
    Job("var", "VAR(4) of three series, 1,999 bootstrap responses", "us-macro.csv",
        f"var {GROWTH} --lags 4 --bootstrap 1999 --irf-steps 20", "gretl", 5),
    Job("sir", "49,500 discount draws, Brazil", "brazil-ip.csv", f"{BRAZIL} sir", limit=0.2),
    Job("adaptive", "Adaptive discount sampler, Brazil", "brazil-ip.csv", f"{BRAZIL} adaptive", limit=5),
]
SCALED = [
    "structural --y seasonal --slope stochastic", "discount --y seasonal", "x11 --y seasonal",
    "arima --y seasonal --order 0,1,1 --seasonal-order 0,1,1", "describe --y seasonal",
    "tvp --y drifting --x x", "recursive --y drifting --x x", "random-coefficients --y drifting --x x",
    "adaptive --y drifting --x x", "systematic --y drifting --x x --z z", "break --y switching",
    "threshold --y bending --z z", "mixture --y switching", "markov --y switching",
    "var --y x --y z --lags 2", "vecm --y walk --y drifting --lags 2 --rank 1",
    "custom --template spline --y walk",
]


def show(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def print_table(heads: list[str], rows: list[list[str]]) -> None:
    for row in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def run_cli(arguments: list[str]) -> tuple[str, float, float]:
    """The output, the seconds from start to exit, and the peak megabytes."""
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", usage.name, CLI, *arguments],
                              env=ENV, text=True, capture_output=True, check=True)
        return done.stdout, time.perf_counter() - start, int(usage.read()) / 1024


def fit(command: str, data: Path) -> tuple[float, float]:
    """The fit's own seconds, and the peak megabytes."""
    model, *flags = command.split()
    output, _, memory = run_cli(["fit", model, str(data), *flags, "--json"])
    return json.loads(output)["timing"]["fit_seconds"], memory


def time_fits(command: str, data: Path, scratch: Path) -> tuple[float, float]:
    """Median seconds of a process's first fit, and of the same fit repeated, as the peers' are."""
    model, *flags = command.split()
    path = scratch / "job.deriva"
    run_cli(["fit", model, str(data), *flags, "--save", str(path)])
    project = json.loads(path.read_text())
    path.write_text(json.dumps({**project, "analyses": project["analyses"] * 3}))
    runs = [[analysis["timing"]["fit_seconds"]
             for analysis in json.loads(run_cli(["run", str(path), "--json"])[0])["analyses"]]
            for _ in range(7)]
    return statistics.median(run[0] for run in runs), statistics.median(t for run in runs for t in run[1:])


def time_peers(folder: Path, scratch: Path) -> dict[str, float]:
    script = scratch / "peers.inp"
    script.write_text(f'string folder = "{folder}"\n' + (HERE / "peers.inp").read_text())
    times = {}
    for command in (["Rscript", HERE / "peers.R", folder], [sys.executable, HERE / "peers.py", folder],
                    ["gretlcli", "--batch", script]):
        output = subprocess.run(command, env=ENV, text=True, capture_output=True, check=True).stdout
        for words in map(str.split, output.splitlines()):
            if len(words) == 2 and any(job.key == words[0] for job in JOBS):
                times[words[0]] = float(words[1])
    return times


def bench_peers(folder: Path, scratch: Path) -> None:
    peers = time_peers(folder, scratch)
    rows = []
    for job in JOBS:
        if not (folder / job.file).exists():
            print(f"Skipped, for want of {job.file}: {job.title}", file=sys.stderr)
            continue
        first, ours = time_fits(job.command, folder / job.file, scratch)
        theirs = peers.get(job.key, math.nan)
        met = theirs / ours >= job.factor if job.peer else ours <= job.limit
        rows.append([job.title, show(first), show(ours), f"{job.peer} {show(theirs)}" if job.peer else "",
                     f"{theirs / ours:.3g}×" if job.peer else "",
                     (f"{job.factor:g}×" if job.peer else show(job.limit)) + ("" if met else ", missed")])
    print_table(["Job", "First fit", "Repeated", "Peer", "Faster by", "Target"], rows)


def write_simulated(path: Path, n_rows: int) -> None:
    draw = random.Random(1)
    walk, regime = 1000.0, 0
    with path.open("w") as file:
        print("date,seasonal,drifting,walk,switching,bending,x,z", file=file)
        for t in range(n_rows):
            walk += draw.gauss(0, 0.3)
            regime ^= draw.random() < 0.05
            x, z = draw.gauss(0, 1), draw.gauss(0, 1)
            values = (walk + 3 * math.sin(math.pi * t / 6) + draw.gauss(0, 1),
                      walk + (walk / 100 - 9) * x + draw.gauss(0, 1), walk + draw.gauss(0, 1),
                      3 * regime + draw.gauss(0, 1), 2 * math.erf(z) + draw.gauss(0, 1), x, z)
            print(f"{1000 + t // 12}-{t % 12 + 1:02}", *(f"{value:.5f}" for value in values), sep=",", file=file)


def bench_scaling(folder: Path, scratch: Path) -> None:
    files = [scratch / "short.csv", scratch / "long.csv"]
    write_simulated(files[0], 10_000)
    write_simulated(files[1], 100_000)
    rows = []
    for command in SCALED:
        (short, small), (long, large) = (fit(command, file) for file in files)
        rows.append([f"`{command.split()[0]}`", show(short), show(long), f"{long / short:.1f}×",
                     f"{small:.0f} MB", f"{large:.0f} MB"])
    print_table(["Model", "10,000 rows", "100,000 rows", "Ratio", "Memory, 10,000", "100,000"], rows)


def bench_files(folder: Path, scratch: Path) -> None:
    draw = random.Random(1)
    rows = []
    for n_rows in (10_000, 100_000):
        cells = [["date", *(f"s{j}" for j in range(20))]]
        cells += [[f"{1000 + t // 12}-{t % 12 + 1:02}", *(round(draw.gauss(100, 10), 4) for _ in range(20))]
                  for t in range(n_rows)]
        (scratch / "wide.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in cells))
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in cells:
            sheet.append(row)
        book.save(scratch / "wide.xlsx")
        rows.append([f"{n_rows:,} × 20", *(
            show(statistics.median(run_cli(["inspect", str(scratch / name)])[1] for _ in range(5)))
            for name in ("wide.csv", "wide.xlsx"))])
    print_table(["Opening", "CSV", "XLSX"], rows)


def bench_window(folder: Path, scratch: Path) -> None:
    done = subprocess.run(["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24 -nolisten tcp",
                           ROOT / "build/tests/bench/bench-window"],
                          env={**ENV, "G_TEST_SRCDIR": str(ROOT)}, text=True, stdout=subprocess.PIPE, check=True)
    print(*(line for line in done.stdout.splitlines() if not line.startswith("#")), sep="\n")


def main() -> None:
    parts = {"peers": bench_peers, "scaling": bench_scaling, "files": bench_files, "window": bench_window}
    parser = argparse.ArgumentParser(prog="./run bench")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "resources/data")
    parser.add_argument("--only", action="append", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name](arguments.folder.resolve(), Path(scratch))


if __name__ == "__main__":
    main()
