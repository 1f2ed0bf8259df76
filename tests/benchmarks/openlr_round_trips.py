"""How often random paths in Krems come back as the same roads: python -m tests.benchmarks.openlr_round_trips

tests/openlr/trials.py says how the paths are made and judged.
The library was tuned on seeds 1 and 11 to 50, so they are not used. Some failures of seeds 2 to 5 on the altered map
were studied and their causes mended. The quick tests hold the first paths of seed 2.
"""

import argparse
from collections import Counter

from tests.openlr.trials import END_TOLERANCE, NEAR_MISS, OUTCOMES, RIGHT, RIGHT_IN_DOUBT, Town, measure
from tests.support import SHARED

COUNT = 500


def main(trials, seeds, streets_only):
    town = Town.read(SHARED / "samples/osm/krems.osm.pbf")
    if streets_only:
        streets = {road.id[0] for road in town.map.roads if road.road_class <= 5}
        town = Town([way for way in town.ways if way.id in streets])
    print(f"| Trial | Seed | Same roads | {' | '.join([*OUTCOMES, NEAR_MISS])} |")
    print("|---" * (len(OUTCOMES) + 4) + "|")
    for trial in trials:
        total = Counter()
        for seed in seeds:
            total += (counts := measure(trial, town, seed, COUNT))
            report(trial, seed, counts, COUNT)
        if len(seeds) > 1:
            report(trial, "all", total, COUNT * len(seeds))


def report(trial, seed, counts, paths):
    cells = " | ".join(str(counts[outcome]) for outcome in (*OUTCOMES, NEAR_MISS))
    print(f"| {trial} | {seed} | {(counts[RIGHT] + counts[RIGHT_IN_DOUBT]) / paths:.1%} | {cells} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", nargs="+", choices=END_TOLERANCE, default=list(END_TOLERANCE))
    parser.add_argument("--seeds", nargs="+", type=int, default=[2, 3, 4])
    parser.add_argument("--streets-only", action="store_true", help="leave out service roads, tracks and footways")
    main(**vars(parser.parse_args()))
