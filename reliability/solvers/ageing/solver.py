"""The measures of a plant that does not regenerate, at rising orders until they agree.

Each order fits the laws afresh, on other points, and starts its iteration elsewhere. So two orders do not
share an error, and their difference shows how large it is.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from reliability.diagram import Diagram, Reward
from reliability.laws.families import Deterministic, support
from reliability.solvers.ageing.chain import Chain, Layout, Totals
from reliability.solvers.ageing.inversion import invert
from reliability.solvers.ageing.phases import ORDERS, Phases, phases

ACCURACY = 1e-6
_MOST_ARROWS, _MOST_UNKNOWNS, _MOST_WORK = 10_000, 3_000_000, 3e8
_SOLVES_A_CURVE = 30  # a curve is allowed this much less work a sweep
_SIMULATE = "Use simulate(horizon, runs, seed)."


class _TooLarge(ValueError):
    pass


class AgeingSolver:
    """For a diagram of plain numbers."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram = diagram.live()
        self._clocks = [clock for clock in diagram.ageing if diagram.running(clock).any()]
        if len(diagram.source) > _MOST_ARROWS:
            raise ValueError(
                f"A plant with several ageing clocks is solved for up to {_MOST_ARROWS:,} moves, and "
                f"this one has {len(diagram.source):,}. {_SIMULATE}"
            )
        _refuse_coincidences(diagram)
        self._closed = [np.isin(np.arange(diagram.size), states) for states in diagram.closed_classes()]
        self._ending = ~(final := np.any(self._closed, axis=0))[diagram.source] & final[diagram.target]
        # Where a time has bounds, an arrow of the diagram may always lose its race.
        self._bounded = [c for c in self._clocks if support(diagram.times[c]) != (0, np.inf)]
        self._narrow = any(_is_narrow(diagram, c) for c in self._clocks)
        self._solved: dict[tuple[Layout, int, complex], Totals] = {}

    def long_run(self, *rewards: Reward) -> float:
        def at(order: int) -> np.ndarray:
            chances, witness = np.ones(1), []
            if len(self._closed) > 1 or (self._bounded and self._ending.any()):
                arrivals = self._arrivals(order)
                chances, witness = arrivals / arrivals.sum(), [arrivals.sum()] * bool(self._bounded)
            rates = [self._earned(layout, order, rewards).real for layout in self._classes]
            return np.array([chances @ rates, *witness])

        rate = float(self._agreed(at, "this measure", floor=0)[0])
        return min(rate, 1.0) if rewards[0].event is None else rate

    def time_to_failure(self, failed: np.ndarray) -> float:
        """For a diagram in which the `failed` states are never left."""
        safe = np.array([not failed[states].any() for states in self._closed])
        if not safe.any():
            return 1 / float(
                self._agreed(lambda order: self._arrivals(order).sum(keepdims=True), "MTSF", 0)[0]
            )
        if self._bounded and self._ending.any():  # the way to safety must be one that the plant can take
            self._agreed(lambda order: self._arrivals(order)[safe].sum(keepdims=True), "MTSF", 0)
        return np.inf

    def curve(self, reward: Reward, times: np.ndarray, total: bool) -> np.ndarray:
        values = np.full(len(times), 0.0 if total else float(reward.states[self.diagram.initial]))
        later = times[times > 0]

        def at(order: int) -> np.ndarray:
            swings = [
                abs(np.diag(law.rates).imag).max() for law in self._laws(self._whole, order, True).values()
            ]
            fastest = 30 * max(1 / later.min(), *swings)
            return invert(
                lambda s: self._earned(self._whole, order, (reward,), s),
                later,
                total,
                fastest,
                0.8 - 0.037 * order,
            )

        if len(later):
            values[times > 0] = self._agreed(at, "the curve", floor=1)
        return values

    @cached_property
    def _whole(self) -> Layout:
        return Layout(self.diagram, self.diagram.initial, np.zeros_like(self._ending))

    @cached_property
    def _passage(self) -> Layout:
        """The plant until it reaches a closed class, over and over."""
        return Layout(self.diagram, self.diagram.initial, self._ending)

    @cached_property
    def _classes(self) -> list[Layout]:
        if not self._ending.any():
            return [self._whole]
        return [Layout(self.diagram, int(x.argmax()), np.zeros_like(self._ending)) for x in self._closed]

    def _arrivals(self, order: int) -> np.ndarray:
        """The chance of ending in each closed class, over the mean time that it takes."""
        moves = self._totals(self._passage, order).moves.real * self._ending
        return np.array([moves @ states[self.diagram.target] for states in self._closed])

    def _earned(self, layout: Layout, order: int, rewards: tuple[Reward, ...], s: complex = 0) -> complex:
        if not s and not layout.moves[layout.states[0]]:  # a state that is never left
            return complex(rewards[0].event is None and rewards[0].states[layout.states[0]])
        time, moves = self._totals(layout, order, s)
        return sum(time @ x.states if x.event is None else moves @ self.diagram.counted(x) for x in rewards)

    def _totals(self, layout: Layout, order: int, s: complex = 0) -> Totals:
        if (layout, order, s) not in self._solved:
            chain = Chain(layout, self._laws(layout, order, bool(s)), s)
            self._solved[layout, order, s] = chain.long_run(seed=order)
        return self._solved[layout, order, s]

    def _laws(self, layout: Layout, order: int, curve: bool) -> dict[int, Phases]:
        """The phases at this order. An answer takes three, so the third is sized before any is solved."""
        if order == 0:
            self._laws(layout, 2, curve)
        together = max(map(len, layout.clocks.values()))
        laws = {clock: phases(self.diagram.times[clock], order, together) for clock in self._clocks}
        unknowns, work = layout.size(laws)
        if unknowns > _MOST_UNKNOWNS or work * (_SOLVES_A_CURVE if curve else 1) > _MOST_WORK:
            raise _TooLarge(
                f"The plant is too large for {'a curve' if curve else 'an answer'} to {ACCURACY:g}: it has "
                f"{len(layout.states):,} states, with up to {together} ageing clocks in one"
            )
        return laws

    def _agreed(self, at: Callable[[int], np.ndarray], what: str, floor: float) -> np.ndarray:
        """`at(order)`, once three orders in a row close in on it. Errors count against `floor` at least."""
        last, gaps = np.full(1, np.nan), [np.inf]
        # Beside a sharp edge of a curve the orders creep, by as little as a hundredth of their error.
        enough = ACCURACY / (100 if floor and (self._bounded or self._narrow) else 5)
        orders = ORDERS if not floor else ORDERS - (7 if self._bounded else 4)  # a curve's last take minutes
        for order in range(orders):
            try:
                values = at(order)
            except _TooLarge as error:
                so_far = f" The last orders that fit differ by {gaps[-1]:.0e}." * bool(gaps[-1] < np.inf)
                raise ValueError(f"{error}.{so_far} {_SIMULATE}") from None
            with np.errstate(all="ignore"):
                gap = np.where(values == last, 0, abs(values - last) / np.maximum(values, floor)).max()
            gaps.append(np.inf if np.isnan(gap) else gap)
            last = values
            if gaps[-1] <= enough and gaps[-2] <= ACCURACY * 5 and self._fits(order):
                return np.maximum(values, 0)
            if floor and _hopeless(gaps[2:], enough, left=orders - 1 - order):
                break
        raise ValueError(
            f"With these ageing clocks, {what} cannot be found to {ACCURACY:g}: the approximations do not "
            f"settle. {self._obstacle(floor)}. {_SIMULATE}"
        )

    def _fits(self, order: int) -> bool:
        """Whether the fits close in on each law's own mean: a check that owes nothing to their agreement."""
        laws, orders = [self.diagram.times[c] for c in self._clocks], (order, min(order + 2, ORDERS - 1))
        return all(any(phases(law, k, 1).misfit <= ACCURACY / 10 for k in orders) for law in laws)

    def _obstacle(self, floor: float) -> str:
        if self._bounded:
            names = " and ".join(repr(self.diagram.names[clock]) for clock in self._bounded)
            return f"They round off the sharp edges of a fixed or bounded time ({names})"
        return "A law is too narrow or too rough" + ("" if floor else ", or what is measured is too rare")


def _hopeless(gaps: list[float], enough: float, left: int) -> bool:
    """Whether the gaps have stopped falling, or are too wide to close in the orders that are `left`."""
    stalled = len(gaps) >= 4 and max(gaps[-2:]) > max(max(gaps[-4:-2]) / 2, 10 * enough)
    return stalled or (len(gaps) >= 2 and min(gaps[-2:]) > enough * 50**left * 10)


def _is_narrow(diagram: Diagram, clock: int) -> bool:
    law = diagram.times[clock]
    return isinstance(law, Deterministic) or law.frozen().std() < 0.15 * float(law.mean)


def _refuse_coincidences(diagram: Diagram) -> None:
    """Phases blur a fixed time. Where its very moment matters, all orders would agree on a wrong answer."""
    fixed = [
        c for c in diagram.ageing if isinstance(diagram.times[c], Deterministic) and diagram.running(c).any()
    ]
    length = {clock: support(diagram.times[clock])[0] for clock in fixed}
    carried = {clock: diagram.carried(clock) for clock in fixed}
    names = {clock: repr(diagram.names[clock]) for clock in fixed}
    for a in fixed:
        if not length[a]:
            raise ValueError(f"Event {names[a]} takes no time, beside other ageing clocks. {_SIMULATE}")
        for b in fixed[: fixed.index(a)]:
            both = diagram.running(a) & diagram.running(b)
            together = both[diagram.initial] or (both[diagram.target] & ~carried[a] & ~carried[b]).any()
            if together and abs(length[a] / length[b] - 1) < 1e-3:
                raise ValueError(f"The fixed times {names[b]} and {names[a]} can end together. {_SIMULATE}")
    # Fixed times that follow each other for ever, side by side, never forget how they were staggered.
    beside = diagram.keeping(np.isin(diagram.event, fixed) & np.any([*carried.values()], axis=0))
    part = beside.parts()
    inside = part[beside.source] == part[beside.target]
    for number in np.unique(part[beside.source[inside]]):
        if len(events := np.unique(beside.event[inside & (part[beside.source] == number)])) > 1:
            listed = " and ".join(names[event] for event in events)
            raise ValueError(f"The fixed times {listed} can repeat side by side, in step. {_SIMULATE}")
