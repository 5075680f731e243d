"""Does rcjoint converge without tuning? Pushes seeded, realistic joints to 4 % drift with the defaults.

    python benchmarks/convergence.py [COUNT or SEED,SEED,...]

The joints are of every type, in 20-60 MPa concrete, with anything from no joint steel to heavy steel, on
meshes of four or five bricks across the column. Members are proportioned, but not checked against any code.
"""

import math
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import rcjoint

TYPES = ("tee", "knee", "footing", "exterior", "interior")
DRIFT, AIM = 0.04, 0.98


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


def draw(seed: int) -> dict:
    """One joint, as the tables of a model file."""
    random, kind = np.random.default_rng(seed), TYPES[seed % len(TYPES)]
    frame = kind in ("exterior", "interior")
    size = 10.0 * round(random.uniform(35, 60) if frame else random.uniform(50, 150))
    column, area = draw_column(random, size, kind in ("tee", "footing") and random.random() < 0.7)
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
    return model | {
        "units": "N-mm",
        "concrete": {"fc": fc},
        "steel": {"fy": random.uniform(400, 520)},
        "mesh": {"size": size / random.uniform(4, 5)},
        "loading": {"axial_load": axial},
    }


def push(seed: int) -> tuple[str, str]:
    model = rcjoint.Model.from_dict(draw(seed))
    sign = -1 if model.type == "knee" and seed % 2 else 1
    model = model.with_overrides({"loading.target": sign * DRIFT * model.structure().layout.drift_length})
    summary = rcjoint.run(model).summary
    line = f"{seed:>4} {model.type:<9}{summary.elements:>6}{summary.steps:>6}{summary.iterations:>7}"
    reason = f"  {summary.reason}" if summary.status == "stopped" else ""
    return summary.status, f"{line}{summary.seconds:>7.1f}  {summary.status}{reason}"


def main() -> None:
    wanted = sys.argv[1] if sys.argv[1:] else "100"
    seeds = [int(each) for each in wanted.split(",") if each] if "," in wanted else range(int(wanted))
    os.environ["NUMBA_NUM_THREADS"] = "1"
    os.environ["PYTHONWARNINGS"] = "ignore"  # coarse meshes are the point here
    began, ends = time.perf_counter(), Counter[str]()
    print("seed type     bricks steps  iters      s")
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for status, line in pool.map(push, seeds):
            ends[status] += 1
            print(line, flush=True)
    print(f"{dict(ends)} in {time.perf_counter() - began:.0f} s; the aim is {AIM:.0%} not stopped")


if __name__ == "__main__":
    main()
