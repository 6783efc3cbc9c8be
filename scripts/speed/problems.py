"""Times the bsm command beside CSDP and HiGHS on standard instances."""

import json
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

PATIENCE = 120  # seconds, for a peer


@dataclass
class Solved:
    """A peer's optimum, which is None if it ran out of time."""

    seconds: float
    value: float | None


def with_csdp(graph: Path, work: Path) -> Solved:
    """Maximises ⟨L/4, G⟩ with a unit diagonal."""
    head, *edges = (line.split() for line in graph.read_text().splitlines() if line.strip())
    nodes = int(head[0])
    degree, lines = np.zeros(nodes + 1), [f"{nodes}\n1\n{nodes}", "1 " * nodes]
    for first, second, weight in edges:
        i, j = sorted((int(first), int(second)))
        degree[[i, j]] += float(weight) / 4
        lines.append(f"0 1 {i} {j} {-float(weight) / 4}")
    lines += [f"0 1 {i} {i} {degree[i]}\n{i} 1 {i} {i} 1" for i in range(1, nodes + 1)]
    (work / "cut.dat-s").write_text("\n".join(lines) + "\n")
    start = time.perf_counter()
    log = subprocess.run(["csdp", "cut.dat-s"], cwd=work, check=True, stdout=subprocess.PIPE, text=True).stdout
    return Solved(time.perf_counter() - start, float(re.findall(r"Primal objective value: (\S+)", log)[0]))


def timed_highs(solve: Callable[[], float | None]) -> Solved:
    start = time.perf_counter()
    value = solve()
    return Solved(time.perf_counter() - start, value)


def cover_with_highs(path: Path, by_columns: bool) -> Solved:
    numbers = iter(map(int, path.read_text().split()))
    rows, columns = next(numbers), next(numbers)
    costs: list[int] = [] if by_columns else [next(numbers) for _ in range(columns)]
    entries: list[tuple[int, int]] = []
    for k in range(columns if by_columns else rows):
        if by_columns:
            costs.append(next(numbers))
        others = [next(numbers) - 1 for _ in range(next(numbers))]
        entries += [(other, k) if by_columns else (k, other) for other in others]
    matrix = sparse.csr_matrix((-np.ones(len(entries)), tuple(zip(*entries))), shape=(rows, columns))
    return timed_highs(lambda: linprog(costs, A_ub=matrix, b_ub=-np.ones(rows), method="highs", options={"time_limit": PATIENCE}).fun)


def flow_with_highs(network: Path, trips: Path) -> Solved:
    """Has a variable for each origin's flow on each arc, and a last one for λ."""
    text = network.read_text()
    through = int(re.findall(r"<FIRST THRU NODE>\s*(\d+)", text)[0]) - 1
    links = np.array([line.split()[:3] for line in text.splitlines() if re.match(r"\s*\d", line)], float)
    tails, heads, arcs = links[:, 0].astype(int) - 1, links[:, 1].astype(int) - 1, np.arange(len(links))
    nodes = max(tails.max(), heads.max()) + 1
    incidence = sparse.csr_matrix((np.repeat([1.0, -1.0], len(arcs)), (np.r_[tails, heads], np.r_[arcs, arcs])), shape=(nodes, len(arcs)))
    supplies, limits = [], []
    for block in trips.read_text().split("Origin")[1:]:
        origin, supply = int(block.split()[0]) - 1, np.zeros(nodes)
        for destination, amount in re.findall(r"(\d+)\s*:\s*([\d.]+)", block):
            supply[int(destination) - 1] -= float(amount)
            supply[origin] += float(amount)
        if supply.any():
            supplies.append(supply)
            limits.append(np.where((tails < through) & (tails != origin), 0, np.inf))
    balance = sparse.hstack([sparse.block_diag([incidence] * len(supplies)), sparse.csr_matrix(-np.concatenate(supplies)[:, None])])
    load = sparse.hstack([sparse.identity(len(arcs))] * len(supplies) + [sparse.csr_matrix((len(arcs), 1))])
    most = np.concatenate([*limits, [np.inf]])

    def solve() -> float | None:
        found = linprog(np.r_[np.zeros(len(most) - 1), -1], A_ub=load, b_ub=links[:, 2], A_eq=balance, b_eq=np.zeros(balance.shape[0]),
                        bounds=np.c_[np.zeros(len(most)), most], method="highs", options={"time_limit": PATIENCE})
        return -found.fun if found.success else None

    return timed_highs(solve)


def with_bsm(bsm: Path, arguments: list[str], optimum: float | None) -> float:
    """Returns the median time of five whole processes, once their bracket is seen to hold the optimum."""
    answer = json.loads(subprocess.run([bsm, *arguments, "--json"], check=True, stdout=subprocess.PIPE).stdout)
    holds = optimum is None or answer["lower"] <= optimum * (1 + 1e-6) and optimum <= answer["upper"] * (1 + 1e-6)
    if not answer["converged"] or not holds:
        raise SystemExit(f"{arguments}: {answer['lower']} to {answer['upper']} does not close on {optimum}")
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([bsm, *arguments], check=True, stdout=subprocess.DEVNULL)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def table(folder: Path, work: Path) -> None:
    def row(name: str, problem: str, files: list[Path], peer: str, solved: Solved) -> None:
        ours = [with_bsm(work / "bsm", [problem, *map(str, files), "--delta", delta], solved.value) for delta in ("0.01", "0.0001")]
        over = "over " if solved.value is None else ""
        cells = [f"`{problem}` {name}", peer, f"{over}{solved.seconds:.2f} s", *(f"{s:.2f} s | {over}{solved.seconds / s:.1f}" for s in ours)]
        print("| " + " | ".join(cells) + " |", flush=True)

    print("\n| Instance | Peer | Peer's time | Ours to 1% | Peer's over that | Ours to 0.01% | Peer's over that |\n|---|---|--:|--:|--:|--:|--:|")
    for name in ["G1", "G11", "G14"]:
        row(name, "maxcut", [folder / f"{name}.txt"], "CSDP", with_csdp(folder / f"{name}.txt", work))
    for name in ["scpnre1", "rail516"]:
        row(name, "cover", [folder / f"{name}.txt"], "HiGHS", cover_with_highs(folder / f"{name}.txt", name.startswith("rail")))
    for name in ["SiouxFalls", "Anaheim", "Winnipeg"]:
        files = [folder / f"{name}_net.tntp", folder / f"{name}_trips.tntp"]
        row(name, "flow", files, "HiGHS", flow_with_highs(*files))
