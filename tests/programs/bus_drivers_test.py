"""The bus drivers example, against trying every partition of a few legs."""
import itertools
import json
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import BIN

DISTANCES = [[5, 20], [20, 5]]
SIGN_ON, SIGN_OFF = [15, 0], [10, 0]


def cost(legs):
    """Of one shift, a rule at a time; infinite if it breaks one."""
    on, off = legs[0]["start"] - SIGN_ON[legs[0]["startPos"]], legs[-1]["end"] + SIGN_OFF[legs[-1]["endPos"]]
    extras, frees, gaps, stint = 0, [], [], legs[0]["end"] - legs[0]["start"]
    for a, b in itertools.pairwise(legs):
        gap, way = b["start"] - a["end"], DISTANCES[a["endPos"]][b["startPos"]]
        ride = way if a["endPos"] != b["startPos"] else 0
        gaps.append(gap)
        if any(sum(each >= length for each in gaps) >= count for length, count in ((30, 1), (20, 2), (15, 3))):
            gaps, stint = [], 0
        stint += b["end"] - b["start"]
        if stint > 240 or gap < (way if a["tour"] != b["tour"] else ride):
            return float("inf")
        extras += ride + 30 * (a["tour"] != b["tour"])
        frees.append((a["end"], gap - ride))
    splits = [(at, length) for at, length in frees if length >= 180]
    rests = [(at, length) for at, length in frees if 15 <= length < 180]

    def parts(margin):
        return [min(at + length, off - margin) - max(at, on + margin) for at, length in rests]

    rested = any(length >= 30 for _, length in rests) and any(
        at - on - sum(length for before, length in splits if before < at) <= 360 for at, _ in rests)
    cap = 0 if not rested else 90 if any(part >= 30 for part in parts(180)) else 60
    work = off - on - sum(length for _, length in splits) - min(cap, sum(part for part in parts(120) if part >= 15))
    most_work = 359 if not rested else 540 if sum(length for _, length in rests) < 45 else 600
    if work > most_work or off - on > 840 or len(splits) > 2 or sum(leg["end"] - leg["start"] for leg in legs) > 540:
        return float("inf")
    return 2 * max(work, 390) + off - on + extras + 180 * len(splits)


def optimum(legs):
    costs = [0] + [cost([leg for at, leg in enumerate(legs) if some >> at & 1]) for some in range(1, 1 << len(legs))]
    least = [0]
    for some in range(1, len(costs)):
        part, best = some, float("inf")
        while part:
            best, part = min(best, costs[part] + least[some ^ part]), (part - 1) & some
        least.append(best)
    return least[-1]


def made_up_legs(seed):
    draw, legs = random.Random(seed), []
    for tour in range(2):
        now, place = draw.randint(300, 500), 0
        for _ in range(5):
            end, to = now + draw.randint(40, 130), draw.randint(0, 1)
            legs.append({"tour": tour, "start": now, "end": end, "startPos": place, "endPos": to})
            now, place = end + draw.choice([0, 5, 15, 17, 22, 35, 50, 70, 200]), to
    return sorted(legs, key=lambda leg: leg["start"])


def run(legs):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "legs.json"
        file.write_text(json.dumps({
            "legs": legs, "distances": {at: dict(enumerate(row)) for at, row in enumerate(DISTANCES)},
            "extra": {at: {"startWork": SIGN_ON[at], "endWork": SIGN_OFF[at]} for at in range(2)}}), "ascii")
        return subprocess.run([BIN / "example-bus_drivers", file, "60"], capture_output=True, text=True, check=False)


class BusDrivers(unittest.TestCase):
    def test_the_cheapest_shifts_are_nearly_always_found_and_the_bound_holds(self):
        missed = 0
        for seed in range(25):
            with self.subTest(seed=seed):
                legs = made_up_legs(seed)
                *lines, last = run(legs).stdout.splitlines()
                shifts = [sorted(map(int, line.split())) for line in lines]
                total, bound = map(int, last.split()[2::2])
                self.assertEqual(sorted(itertools.chain(*shifts)), list(range(len(legs))))
                self.assertEqual(sum(cost([legs[at] for at in shift]) for shift in shifts), total)
                least = optimum(legs)
                self.assertTrue(0.8 * least < bound <= least <= total < 1.02 * least, f"{last}, least {least}")
                missed += total > least
        self.assertLessEqual(missed, 3)

    def test_a_leg_that_nobody_may_drive_is_named_and_a_bad_one_is_refused(self):
        leg = {"tour": 1, "start": 300, "end": 400, "startPos": 0, "endPos": 1}
        for change, status, cause in (({"end": 600}, 1, "leg 1"), ({"end": 300}, 2, "leg 1"),
                                      ({"endPos": 2}, 2, "endPos is 2")):
            done = run([leg, leg | change])
            self.assertEqual((done.returncode, done.stdout), (status, ""))
            self.assertIn(cause, done.stderr)


if __name__ == "__main__":
    unittest.main()
