"""Does rcjoint converge without tuning? Takes seeded, realistic joints to 4 % drift with the defaults.

    python benchmarks/convergence.py [COUNT or SEED,SEED,...]

There are 300 by default. They are joints of every type and bents of two and three columns, in 20-60 MPa
concrete, with anything from no joint steel to heavy steel, on meshes of four or five bricks across the
column. Every fifth goes through growing cycles, and the others are pushed. Members are proportioned, but not
checked against any code. The exit code is 1 if any run stops.
"""

import argparse
import math
import os
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import rcjoint

TYPES = ("tee", "knee", "footing", "exterior", "interior", "bent")
COUNT, DRIFT = 300, 0.04
CYCLED_EVERY = 5
"""It shares no factor with the number of types, so each type has its turn."""
CYCLES = {"drifts": [DRIFT / 8, DRIFT / 4, DRIFT / 2, DRIFT]}


def bars(area: float, diameter: float, least: int = 2, multiple: int = 1) -> dict:
    count = multiple * round(area / (math.pi * diameter**2 / 4) / multiple)
    return {"count": max(count, least), "size": diameter}


def draw_column(random: np.random.Generator, depth: float, is_round: bool) -> tuple[dict, float]:
    area = depth**2 * (math.pi / 4 if is_round else 1)
    hoop = max(8, round(depth / 60))
    column = {
        **({"diameter": depth} if is_round else {"depth": depth, "width": depth}),
        "height": depth * random.uniform(3, 6),
        "cover": 0.05 * depth,
        "bars": bars(area * random.uniform(0.01, 0.03), min(round(depth / 24), 36), 8, 4),
        "hoops": {"size": hoop, "spacing": hoop * random.uniform(6, 14)},
    }
    return column, area


def draw_beam(random: np.random.Generator, width: float, depth: float, ratio: float, end: str | None) -> dict:
    layers = [
        {"face": face, **bars(width * depth * ratio * random.uniform(0.7, 1.3), min(round(depth / 22), 36))}
        | ({"end": end} if end else {})
        for face in ("top", "bottom")
    ]
    stirrup, legs = max(8, round(depth / 60)), 4 if width > 500 else 2
    spacing = legs * math.pi * stirrup**2 / 4 / (width * random.uniform(0.003, 0.007))
    stirrups = {"size": stirrup, "spacing": min(spacing, depth / 3), "legs": legs}
    return {"width": width, "depth": depth, "cover": 0.05 * depth, "layers": layers, "stirrups": stirrups}


def draw_bent(random: np.random.Generator, columns: int, size: float, depth: float) -> dict:
    """The cap and the frame. Each end is a knee or a tee."""
    return {
        "beam": draw_beam(
            random, size * random.uniform(1.1, 1.5), depth, random.uniform(0.007, 0.011), "hooked"
        ),
        "spans": (size * random.uniform(4, 7, columns - 1)).tolist(),
        "overhangs": (size * random.choice([0.3, 1.5], 2)).tolist(),
        "bases": str(random.choice(["fixed", "pinned"])),
    }


def draw(seed: int) -> dict:
    """One joint, as the tables of a model file."""
    random, kind = np.random.default_rng(seed), TYPES[seed % len(TYPES)]
    odd_turn = seed // len(TYPES) % 2
    frame = kind in ("exterior", "interior")
    size = 10.0 * round(random.uniform(35, 60) if frame else random.uniform(50, 150))
    column, area = draw_column(random, size, kind in ("tee", "footing", "bent") and random.random() < 0.7)
    fc, share = random.uniform(20, 60), float(random.choice([0, 0.1, 0.25, 0.5]))
    joint: dict = {"hoops": {"present": share > 0}}
    if share and not frame:
        joint |= {"vertical": {"share": share, "count": 8}, "lateral": {"share": share, "count": 8}}
    axial = fc * area * (random.uniform(0.05, 0.25) if frame else random.uniform(0.02, 0.1))
    model = {"type": kind, "column": column, "joint": joint}
    depth = size * random.uniform(1.0, 1.3)
    if frame:
        end = str(random.choice(["hooked", "headed"])) if kind == "exterior" else None
        beam = draw_beam(random, size * random.uniform(0.7, 1.0), depth, random.uniform(0.005, 0.011), end)
        model["beam"] = beam | {"length": depth * random.uniform(4, 6)}
        model["loaded_at"] = str(random.choice(["beam-tips", "column-top"]))
    else:
        column["bars"]["end"] = str(random.choice(["straight", "hooked", "headed"]))
    if kind == "tee":
        beam = draw_beam(random, size * random.uniform(1.1, 1.5), depth, random.uniform(0.005, 0.01), None)
        pads = {"offset": 1.1 * size, "length": 0.3 * size}
        model["beam"] = beam | {"span": size * random.uniform(5, 7), "pads": pads}
    elif kind == "knee":
        beam = draw_beam(
            random, size * random.uniform(1.0, 1.3), depth, random.uniform(0.007, 0.011), "hooked"
        )
        model["beam"] = beam | {"length": size * random.uniform(2, 3)}
        axial *= 0.3  # an outrigger carries it in bending
    elif kind == "footing":
        length, mat = size * random.uniform(3, 4), {"size": min(round(depth / 30), 36), "spacing": depth / 6}
        slab = {"length": length, "width": length, "depth": depth, "cover": 0.05 * depth}
        model["footing"] = slab | {"top_mat": mat, "bottom_mat": mat}
        model["ground"] = {"modulus": random.uniform(0.2, 2), "lifts_off": bool(random.random() < 0.5)}
    elif kind == "bent":
        model |= draw_bent(random, 2 + odd_turn, size, depth)
    cycled, sign = seed % CYCLED_EVERY == CYCLED_EVERY - 1, -1 if kind == "knee" and odd_turn else 1
    path = {"cycles": CYCLES} if cycled else {"target": f"{100 * sign * DRIFT:g} %"}
    return model | {
        "units": "N-mm",
        "concrete": {"fc": fc},
        "steel": {"fy": random.uniform(400, 520)},
        "mesh": {"size": size / random.uniform(4, 5)},
        "loading": {"axial_load": axial, **path},
    }


def solve(seed: int) -> tuple[str, str]:
    tables = draw(seed)
    summary = rcjoint.run(rcjoint.Model.from_dict(tables, f"seed {seed}")).summary
    kind = f"bent of {len(tables['spans']) + 1}" if "spans" in tables else tables["type"]
    path = "cycles" if "cycles" in tables["loading"] else "push"
    line = f"{seed:>4} {kind:<10}{path:<7}{summary.elements:>6}{summary.steps:>6}{summary.iterations:>7}"
    reason = f"  {summary.reason}" if summary.status == "stopped" else ""
    return summary.status, f"{line}{summary.seconds:>7.1f}  {summary.status}{reason}"


def seeds(text: str) -> list[int]:
    return [int(each) for each in text.split(",") if each] if "," in text else list(range(int(text)))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "seeds", nargs="?", type=seeds, default=str(COUNT), help='a count, or such as "7,12" or "7,"'
    )
    wanted = parser.parse_args().seeds
    os.environ["NUMBA_NUM_THREADS"] = "1"
    os.environ["PYTHONWARNINGS"] = "ignore"  # coarse meshes are the point here
    began, ends = time.perf_counter(), defaultdict(list)
    print("seed type      path   bricks steps  iters      s")
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for seed, (status, line) in zip(wanted, pool.map(solve, wanted), strict=True):
            ends[status].append(seed)
            print(line, flush=True)
    counts = (f"{len(ends[status])} {status}" for status in ("completed", "failed", "stopped"))
    print(f"{', '.join(counts)}, in {time.perf_counter() - began:.0f} s")
    if ends["stopped"]:
        sys.exit(f"These stopped: {','.join(map(str, ends['stopped']))},")


if __name__ == "__main__":
    main()
