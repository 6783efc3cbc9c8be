"""Prints one table of docs/method/speed.md. The script "run" beside it starts it."""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy.optimize import minimize

import problems

Array = npt.NDArray[np.float64]

WORK = Path(sys.argv[1])
BACKTEST = str(WORK / "backtest")
NYSE = Path(os.environ["BACKTEST_DATA"]) / "classic" / "nyse-o.csv"


@dataclass
class Answer:
    solver: str
    seconds: float
    weights: Array


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def gap(relatives: Array, weights: Array) -> float:
    """The certificate T·ln max g, computed here for every solver alike."""
    x = np.maximum(weights, 0).astype(np.longdouble)
    c = relatives.astype(np.longdouble)
    gradient = (c / (c @ (x / x.sum()))[:, None]).mean(axis=0)
    return float(len(c) * np.log(gradient.max()))


def factor_market(periods: int, assets: int) -> tuple[Path, Array]:
    """Writes seeded daily relatives that share one market factor."""
    rng = np.random.default_rng(1)
    beta, sigma = rng.uniform(0.5, 1.5, assets), rng.uniform(0.01, 0.03, assets)
    market = rng.normal(0.0003, 0.01, (periods, 1))
    relatives = np.round(np.exp(beta * market + sigma * rng.normal(size=(periods, assets))), 6)
    path = WORK / f"{periods}x{assets}.csv"
    np.savetxt(path, relatives, "%.6f", ",", header=",".join(f"S{i}" for i in range(assets)), comments="")
    return path, relatives


def with_backtest(path: Path, solver: str) -> Answer:
    results = [json.loads(output("env", "GOMAXPROCS=1", BACKTEST, "best", str(path), "--json", "--solver", solver)) for _ in range(41)]
    held = results[0]["hindsight"]["weights"]
    weights = np.array([held.get(name, 0.0) for name in results[0]["data"]["assets"]])
    return Answer(f"`--solver {solver}`", min(r["hindsight"]["seconds"] for r in results), weights)


def with_slsqp(relatives: Array, runs: int) -> Answer:
    assets = relatives.shape[1]

    def loss(x: Array) -> tuple[float, Array]:
        wealth = relatives @ x
        return -np.log(wealth).sum(), -(1 / wealth) @ relatives

    budget = {"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like}
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        fit = minimize(loss, np.full(assets, 1 / assets), jac=True, method="SLSQP", bounds=[(0, 1)] * assets,
                       constraints=budget, options={"ftol": 1e-8, "maxiter": 1000})
        seconds.append(time.process_time() - start)
    return Answer("SciPy SLSQP", min(seconds), fit.x)


def with_mixsqp(relatives: Array, runs: int) -> Answer:
    relatives.tofile(WORK / "matrix")
    script = str(Path(__file__).with_name("mixsqp.R"))
    seconds, weights = output("Rscript", script, str(WORK / "matrix"), *map(str, relatives.shape), str(runs)).splitlines()
    return Answer("R mixsqp", min(map(float, seconds.split())), np.array(weights.split(), float))


def solves() -> None:
    print("| Market | Solver | Time | Gap | Time over `bsm`'s | Time over `newton`'s |\n|---|---|--:|--:|--:|--:|")
    nyse = np.genfromtxt(NYSE, delimiter=",", skip_header=1)[:, 1:].copy()
    for name, path, relatives, runs in [("nyse-o", NYSE, nyse, 21), ("5,040 × 500", *factor_market(5040, 500), 3)]:
        ours = [with_backtest(path, solver) for solver in ("bsm", "newton")]
        if not all(gap(relatives, a.weights) <= 1e-6 for a in ours):
            sys.exit(f"{name}: backtest's answer is not certified")
        for a in [*ours, with_slsqp(relatives, runs), with_mixsqp(relatives, runs)]:
            ratios = " | ".join(f"{a.seconds / own.seconds:,.1f}" for own in ours)
            print(f"| {name} | {a.solver} | {1e3 * a.seconds:,.2f} ms | {gap(relatives, a.weights):.0e} | {ratios} |")


def terms() -> None:
    """Prints what terms cost, and what the default solver costs beside Newton steps."""
    for benchmark, header in [("Terms", "| Terms | Without | With | Ratio |"), ("DefaultSolver", "| Terms | `newton` | The default | Ratio |")]:
        report = output("go", "test", "-run=^$", f"-bench=^Benchmark{benchmark}$", "-benchtime=4x", "-timeout=1h", "./job")
        print(f"\n{header}\n|---|--:|--:|--:|")
        for name, ratio, changed, plain in re.findall(r"^Benchmark\w+/(\S+?)(?:-\d+)?\s+\d+\s+(\S+) ratio\s+(\S+) s-with\s+(\S+) s-without", report, re.M):
            print(f"| {name} | {float(plain):.3g} s | {float(changed):.3g} s | {float(ratio):.1f} |")


def whole_runs() -> None:
    def seconds(path: Path, *flags: str) -> float:
        times = []
        for _ in range(7):
            start = time.perf_counter()
            subprocess.run([BACKTEST, str(path), "-o", str(WORK / "report"), *flags], check=True, capture_output=True)
            times.append(time.perf_counter() - start)
        return statistics.median(times)

    print("\n| Market | Default report | Without PNG | `-s all` | `-s all` over the default |\n|---|--:|--:|--:|--:|")
    for name, path in [("nyse-o", NYSE), ("252 × 500", factor_market(252, 500)[0])]:
        default, plain, everything = seconds(path), seconds(path, "--format", "svg"), seconds(path, "-s", "all")
        print(f"| {name} | {default:.2f} s | {plain:.2f} s | {everything:.2f} s | {everything / default:.1f} |")


def growth() -> None:
    print("\n| Market | Time | Over the first | Peak memory | Over the matrix |\n|---|--:|--:|--:|--:|")
    first = 0.0
    for periods, assets in [(2520, 500), (2520, 5000), (25200, 500)]:
        path, relatives = factor_market(periods, assets)
        times, peak = [], 0
        for _ in range(9):
            start = time.perf_counter()
            output("/usr/bin/time", "-f", "%M", "-o", str(WORK / "peak"), BACKTEST, str(path), "--no-report")
            times.append(time.perf_counter() - start)
            peak = max(peak, 1024 * int((WORK / "peak").read_text()))
        seconds = statistics.median(times)
        first = first or seconds
        print(f"| {periods:,} × {assets:,} | {seconds:.3f} s | {seconds / first:.1f} | {peak / 1e6:.0f} MB | {peak / relatives.nbytes:.2f} |")


def benchmarks() -> None:
    """Prints pairs of Go benchmarks, each the median of five."""
    report = output("go", "test", "-p=1", "-run=^$", "-bench=^Benchmark(Read|Pass|Multiply800)$", "-count=5",
                    "./data", "./internal/kernel")

    def seconds(name: str) -> float:
        return statistics.median(map(float, re.findall(rf"^Benchmark{name}(?:-\d+)?\s+\d+\s+([\d.]+) ns/op", report, re.M))) / 1e9

    print("\n| Work | Time | Yardstick | Its time | Its time over the work's |\n|---|--:|---|--:|--:|")
    for work, name, yardstick, other in [
        ("Reading 5,040 × 500, 6 decimals", "Read/decimals=6/reader=backtest", "`encoding/csv`", "Read/decimals=6/reader=standard"),
        ("Reading 5,040 × 500, all digits", "Read/decimals=-1/reader=backtest", "`encoding/csv`", "Read/decimals=-1/reader=standard"),
        ("A product of order 800", "Multiply800/kernel", "gonum", "Multiply800/gonum"),
        *((f"One pass, {size.replace('x', ' × ')}", f"Pass/{size}/fused", "Only reading it", f"Pass/{size}/read")
          for size in ["5651x36", "5040x500", "50400x500"]),
    ]:
        print(f"| {work} | {1e3 * seconds(name):.3g} ms | {yardstick} | {1e3 * seconds(other):.3g} ms | {seconds(other) / seconds(name):.3g} |")


if __name__ == "__main__":
    tables = {
        "solves": solves, "terms": terms, "problems": lambda: problems.table(NYSE.parent.parent / "problems", WORK),
        "runs": whole_runs, "growth": growth, "kernel": benchmarks,
    }
    tables[sys.argv[2]]()
