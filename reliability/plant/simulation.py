"""Simulation of a line and its variants side by side, with no state diagram.

A queue served in order fixes the end of each repair at the moment of failure, so one step is one failure.
Nothing fails during a stop, so on the clock of running time every variant can meet the same stream of
possible failures and ignore those of machines that it lacks or is not running. These common random numbers
make the differences between variants far surer than the variants themselves.

A reliable line stops only when failures overlap, which is rare. So overlaps are made more likely, and each
step is weighted by its likelihood ratio (failure biasing). The weight returns to 1 whenever every repair is
over, and never exceeds 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reliability.plant.line import Line

_BLOCK = 200  # steps between draws of repair times
_STEPS_TO_FILL_A_PLACE = 20  # in the queue, which starts empty
_BIAS = 0.5
_NEVER = 1e300  # unlike infinity, it can be multiplied by False


@dataclass(frozen=True, eq=False)
class Totals:
    """Weighted totals of each independent run; `lost` has a column for each variant."""

    running: np.ndarray
    lost: np.ndarray
    first_stops: np.ndarray  # of the first variant, were it made as new at every stop
    stops_seen: int  # by the first variant, unweighted
    failures_seen: np.ndarray  # for each machine, unweighted
    settled: bool  # whether the runs were long enough to forget that they began with nothing failed


def simulate(variants: Sequence[Line], runs: int, steps: int, seed: int) -> Totals:
    """`variants` have the same rows, and may differ in mean times, counts and crews."""
    floor = _Floor([*variants, variants[0]], runs)
    running, first_stops, lost = np.zeros(runs), np.zeros(runs), np.zeros((runs, len(variants) + 1))
    settling = _STEPS_TO_FILL_A_PLACE * variants[0].longest_queue
    stops_seen, failures_seen = 0, np.zeros(len(variants[0].machines), int)
    for step, (weight, gap, unit, chance, repair) in zip(range(steps), _failures(floor, seed), strict=False):
        stopped = floor.fail(gap, unit, chance, repair)
        renewed = stopped[:, -1] > 0
        floor.renew_last(np.flatnonzero(renewed))
        if step >= min(max(steps // 10, settling), steps // 2):
            running += weight / floor.rate.sum()  # the mean of the gap that follows, in place of a draw
            lost += weight[:, None] * stopped
            first_stops += weight * renewed
            stops_seen += int(np.count_nonzero(stopped[:, 0]))
            failures_seen += np.bincount(floor.machine[unit], minlength=len(failures_seen))
    settled = steps >= settling and running.mean() > 50 * floor.mttr.max()
    return Totals(running, lost[:, :-1], first_stops, stops_seen, failures_seen, bool(settled))


def effort(variants: Sequence[Line]) -> float:
    """The work in one step of one run, in units of roughly 25 ns."""
    widest = max(sum(variants[0].machines[row].count + 1 for row in stage) for stage in variants[0].stages)
    crews = max(min(line.crews, line.longest_queue) for line in variants)
    return 10 + (len(variants) + 1) * (1 + widest / 8 + crews / 8)


class _Floor:
    """Every run of every variant. A unit is one physical machine, in a slot of its stage."""

    def __init__(self, variants: Sequence[Line], runs: int) -> None:
        self.line = line = variants[0]
        mtbf, self.mttr, count = (
            np.array([[getattr(machine, name) for machine in variant.machines] for variant in variants]).T
            for name in ("mtbf", "mttr", "count")
        )
        units = [
            (stage, slot, row, copy)
            for stage, rows in enumerate(line.stages)
            for slot, (row, copy) in enumerate(
                (row, copy) for row in rows for copy in range(count[row].max())
            )
        ]
        self.stage, self.slot, self.machine, copy = np.array(units).T
        self.rate = 1 / mtbf.min(axis=1)[self.machine]
        self.share = 1 / mtbf[self.machine] / np.maximum(self.rate, 1e-300)[:, None]
        self.needed = np.array([line.machines[row].needed for row in self.machine], np.int16)
        self.cold = np.array([line.machines[row].cold for row in self.machine])

        # When each unit is next working, and each crew next free (soonest first); never, if there is none.
        self.new = np.full((self.slot.max() + 1, self.stage.max() + 1, len(variants)), np.inf)
        self.new[self.slot, self.stage] = np.where(copy[:, None] < count[self.machine], 0, np.inf)
        crews = np.array([min(variant.crews, variant.longest_queue) for variant in variants])
        self.idle = np.where(np.arange(crews.max() + 1)[:, None] < crews, 0, np.inf)
        self.back = np.repeat(self.new[:, None], runs, axis=1)
        self.free = np.repeat(self.idle[:, None], runs, axis=1)
        self.now, self.all_done = np.zeros((2, runs, len(variants)))
        self.runs = np.arange(runs)

    def fail(self, gap: np.ndarray, unit: np.ndarray, chance: np.ndarray, repair: np.ndarray) -> np.ndarray:
        """Run for `gap`, then fail `unit` wherever it can fail. Returns how long each variant is stopped."""
        runs, stage, slot, needed = self.runs, self.stage[unit], self.slot[unit], self.needed[unit, None]
        self.now += gap[:, None]
        back = self.back.reshape(len(self.back), -1, self.now.shape[1]).take(
            runs * self.new.shape[1] + stage, axis=1
        )
        working = back <= self.now
        fails = working[slot, runs] & (chance[:, None] < self.share[unit])
        if self.cold.any():
            ahead = (np.arange(len(back))[:, None] < slot) & self.cold[unit]
            fails &= (working & ahead[:, :, None]).sum(axis=0, dtype=np.int16) < needed

        done = np.maximum(self.now, self.free[0]) + repair[:, None] * self.mttr[self.machine[unit]]
        booked = done * fails  # 0 where nothing fails, which changes none of the maxima below
        self.free[:-1] = np.minimum(np.maximum(self.free[:-1], booked), self.free[1:])
        self.back[slot, runs, stage] = np.maximum(back[slot, runs], booked)
        np.maximum(self.all_done, booked, out=self.all_done)

        stops = fails & (working.sum(axis=0, dtype=np.int16) == needed)
        first_back = np.minimum(done, (back + working * _NEVER).min(axis=0))
        restart = np.maximum(self.now, first_back * stops)
        stopped, self.now = restart - self.now, restart
        return stopped

    def renew_last(self, runs: np.ndarray) -> None:
        """Mend everything at once in the last variant, so that its stops come one MTSF apart."""
        self.back[..., -1][:, runs] = self.new[:, None, :, -1]
        self.free[:, runs, -1] = self.idle[:, None, -1]


def _failures(floor: _Floor, seed: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Each run's next possible failure: weight, gap, unit, a uniform draw and a repair time of mean 1."""
    rng, runs = np.random.default_rng(seed), floor.runs
    laws = [floor.line.changed(row, mttr=1.0).machines[row].repair for row in range(len(floor.line.machines))]
    repairs = np.array([law.sample(rng, _BLOCK * len(runs)) for law in laws], float).reshape(
        -1, _BLOCK, len(runs)
    )
    total = floor.rate.sum()
    edges = np.cumsum(floor.rate / total)
    stage_share = np.bincount(floor.stage, floor.rate / total)
    stage_start = np.cumsum(stage_share) - stage_share
    weight, stage, used = np.ones(len(runs)), np.zeros(len(runs), int), np.zeros((_BLOCK, len(runs)), int)
    while True:
        for step in range(_BLOCK):
            overlap_draw, gap_draw, stage_draw, unit_draw, chance = rng.random((5, len(runs)))
            busy_for = np.maximum((floor.all_done - floor.now).max(axis=1), 0)
            likelihood = -np.expm1(-total * busy_for)
            biased = np.maximum(likelihood, _BIAS)
            overlaps = (overlap_draw < biased) & (busy_for > 0)
            gap = np.where(overlaps, -np.log1p(-gap_draw * likelihood) / total, 2 * busy_for)

            # Favour the stage that failed last, as far as keeps the weight from growing.
            favour = np.minimum(1 - likelihood / biased, _BIAS) * overlaps
            place = np.where(
                stage_draw < favour, stage_start[stage] + unit_draw * stage_share[stage], unit_draw
            )
            unit = np.minimum(edges.searchsorted(place, "right"), len(edges) - 1)
            odds = 1 - favour + favour * (floor.stage[unit] == stage) / np.maximum(stage_share[stage], 1e-300)
            weight = np.where(overlaps, weight * likelihood / biased / odds, 1.0)
            stage, used[step] = floor.stage[unit], floor.machine[unit]
            yield weight, gap, unit, chance, repairs[used[step], step, runs]
        for row, law in enumerate(laws):
            repairs[row][used == row] = law.sample(rng, int((used == row).sum()))
