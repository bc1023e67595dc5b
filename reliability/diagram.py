"""A state diagram: the events as the user states them, and the same as numbered arrays."""

import struct
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, count
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy.sparse import csgraph, csr_array

from reliability.laws.families import Distribution, Exponential, General
from reliability.laws.from_scipy import as_distribution
from reliability.messages import unknown
from reliability.values import UNIT_SUMS, Value, checked, is_symbolic, numeric

State = Hashable
_MANY_MOVES = 1000
_CERTAIN = 1


@dataclass(frozen=True, eq=False)
class Event:
    """Something that happens after a random `time`, and the `moves` that it makes.

    `moves` maps each state where the event can happen to the next state, or to {next state: probability}.
    The clock starts when the event becomes possible, or has just fired and is possible again. It runs on
    across other events' moves while the event stays possible, and is dropped when it does not.

    In the `paused` states the clock stands still and keeps its age, as an interrupted repair does.
    A firing of an event named in `restarted_by` sets it back to zero, as a service does to wear.
    `name` is how measures such as `busy` refer to the event, and `time` is a law such as `Weibull(2, 100)`.
    """

    name: str
    time: Any
    moves: Mapping[Any, Any]
    paused: Any = ()
    restarted_by: Any = ()
    _branching: bool = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ValueError(f"An event's name must be text, not {self.name!r}.")
        if not isinstance(self.moves, Mapping):
            raise ValueError(f"Event {self.name!r}: moves must be {{state: next state}}, not {self.moves!r}.")
        many = _ManyMoves.of(self.moves)
        moves = {} if many else dict(self.moves)
        kinds = set(map(type, moves.values()))
        branching = any(issubclass(kind, Mapping) for kind in kinds)
        try:
            object.__setattr__(self, "time", as_distribution(self.time))
            if branching:
                moves |= {
                    state: _branches(state, to) for state, to in moves.items() if isinstance(to, Mapping)
                }
        except ValueError as error:
            raise ValueError(f"Event {self.name!r}: {error}") from None
        object.__setattr__(self, "moves", many or MappingProxyType(moves))
        object.__setattr__(self, "_branching", branching)
        object.__setattr__(self, "restarted_by", _names(self.restarted_by))
        # A tuple may be one state or several, which only the whole diagram can tell.
        if isinstance(self.paused, Iterable) and not isinstance(self.paused, str | tuple | frozenset):
            object.__setattr__(self, "paused", list(self.paused))

    def __reduce__(self) -> tuple[Any, ...]:
        moves = {state: dict(to) if isinstance(to, Mapping) else to for state, to in self.moves.items()}
        return Event, (self.name, self.time, moves, self.paused, self.restarted_by)


@dataclass(frozen=True, eq=False, repr=False)
class _ManyMoves(Mapping[Any, Any]):
    """Many moves between whole numbers from 0. As arrays they need no hashing, and no copy of a dict."""

    ends: tuple[tuple[State, ...], ...]  # the origins, and the targets
    whole: list[np.ndarray]  # the same

    @classmethod
    def of(cls, moves: Mapping[Any, Any]) -> "_ManyMoves | None":
        if len(moves) >= _MANY_MOVES:
            ends, packing = (tuple(moves), tuple(moves.values())), struct.Struct(f"{len(moves)}I")
            with suppress(struct.error, TypeError):
                return cls(ends, [np.frombuffer(packing.pack(*states), np.uintc) for states in ends])
        return None

    @cached_property
    def _dict(self) -> dict[State, State]:
        return dict(zip(*self.ends, strict=True))

    def __getitem__(self, state: State) -> State:
        return self._dict[state]

    def __iter__(self) -> Iterator[State]:
        return iter(self.ends[0])

    def __len__(self) -> int:
        return len(self.ends[0])

    def __or__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        return self._dict | dict(other)

    def __ror__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        return dict(other) | self._dict

    def __repr__(self) -> str:
        return repr(self._dict)

    def copy(self) -> dict[State, State]:
        return self._dict.copy()


def _names(events: Any) -> tuple[Any, ...]:
    """One event's name, or several."""
    several = isinstance(events, Iterable) and not isinstance(events, str)
    return tuple(events) if several else (events,)


def _branches(state: State, chances: Mapping[State, Value]) -> Mapping[State, Value]:
    kept = {
        to: checked(chance, f"The probability of {state!r} → {to!r}", "between 0 and 1")
        for to, chance in chances.items()
    }
    _check_total(state, list(kept.values()))
    return MappingProxyType(kept)


def _check_total(state: State, chances: list[Value]) -> None:
    if not any(map(is_symbolic, chances)):
        total = np.asarray(sum(map(numeric, chances)))
    elif any(map(np.ndim, chances)):
        return
    elif is_symbolic(formula := sp.cancel(sum(chances))):
        if (formula - 1).is_zero is False:
            raise ValueError(f"The probabilities out of state {state!r} sum to {formula}, not 1.")
        UNIT_SUMS.add(formula)  # a + b can be judged only when the numbers come
        return
    else:
        total = np.asarray(float(formula))
    if (wrong := abs(total - 1) > 1e-9).any():
        raise ValueError(f"The probabilities out of state {state!r} sum to {total[wrong][0]:.10g}, not 1.")


class Label(NamedTuple):
    """What an arrow of the diagram stands for: an event, and the chance of this branch of it."""

    event: int
    chance: Value


class Reward(NamedTuple):
    """What a measure adds up: the time spent in `states` or, if `event` is given, its firings there.

    With `into`, a firing counts only if it leads into those states.
    """

    states: np.ndarray
    event: int | None = None
    into: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """States and events by number. Arrow m leads from `source[m]` to `target[m]` under `labels[label[m]]`."""

    index: dict[State, int]
    names: tuple[str, ...]
    times: tuple[Distribution, ...]
    labels: tuple[Label, ...]
    source: np.ndarray
    target: np.ndarray
    label: np.ndarray
    forks: tuple[tuple[State, dict[State, int]], ...]  # where an event branches: the label of each branch
    initial: int
    paused: Mapping[int, np.ndarray] = field(default_factory=dict)  # the states, for events that have any
    restarted_by: Mapping[int, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, events: Iterable[Event], initial: State) -> "Diagram":
        numbering = _Numbering()
        index = numbering.index
        names: dict[str, Distribution] = {}
        labels: list[Label] = []
        forks: list[tuple[State, dict[State, int]]] = []
        arrows = [list(np.empty((3, 0), np.int32))]
        events = list(events)
        for event in events:
            if not isinstance(event, Event):
                raise ValueError(f"A model is made of Event(name, time, moves), not {event!r}.")
            if event.name in names:
                raise ValueError(f"Two events are named {event.name!r}. Give each its own name.")
            try:
                arrows.append(_number_arrows(event, len(names), numbering, labels, forks))
            except TypeError as error:
                raise ValueError(f"Event {event.name!r} leads to what cannot be a state: {error}.") from None
            names[event.name] = event.time
        if not isinstance(initial, Hashable) or (index and initial not in index):
            raise unknown("initial state", initial, index)
        start = index[initial]
        source, target, label = map(np.concatenate, zip(*arrows, strict=True))
        times = tuple(names.values())
        diagram = cls(
            dict(index), tuple(names), times, tuple(labels), source, target, label, tuple(forks), start
        )
        return diagram._with_pauses_and_restarts(events)

    def _with_pauses_and_restarts(self, events: list[Event]) -> "Diagram":
        paused, restarted_by = {}, {}
        for number, event in enumerate(events):
            try:
                if not (isinstance(event.paused, tuple | list) and not event.paused):  # () may be a state too
                    paused[number] = self.mask(event.paused, "paused state")
                    for state in np.flatnonzero(paused[number] & self.running(number)):
                        raise ValueError(
                            f"State {self.states[state]!r} is in both moves and paused. Leave it out of one."
                        )
                if event.restarted_by:
                    restarted_by[number] = self.numbers(event.restarted_by)
            except ValueError as error:
                raise ValueError(f"Event {event.name!r}: {error}") from None
        return replace(self, paused=paused, restarted_by=restarted_by)

    @property
    def size(self) -> int:
        return len(self.index)

    @cached_property
    def states(self) -> tuple[State, ...]:
        return tuple(self.index)

    @cached_property
    def event(self) -> np.ndarray:
        """The event of each arrow."""
        return np.array([label.event for label in self.labels], np.int32)[self.label]

    @cached_property
    def ageing(self) -> list[int]:
        """The events whose clock has a memory."""
        return [e for e, time in enumerate(self.times) if not isinstance(time, Exponential)]

    @cached_property
    def values(self) -> list[Value]:
        return [x for time in self.times for x in time.parameters] + [label.chance for label in self.labels]

    @cached_property
    def symbols(self) -> set[str]:
        return {symbol.name for value in self.values if is_symbolic(value) for symbol in value.free_symbols}

    @cached_property
    def open_laws(self) -> set[str]:
        names = {time.name for time in self.times if isinstance(time, General)}
        by_mean = {General(name).mean: name for name in sorted(names)}
        for name in sorted(names - set(by_mean.values())):
            twin = by_mean[General(name).mean]
            raise ValueError(f"The General laws {name!r} and {twin!r} look alike in a formula. Rename one.")
        return names

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape that the arrays among the values broadcast to."""
        shapes = sorted({value.shape for value in self.values if isinstance(value, np.ndarray)})
        try:
            return np.broadcast_shapes(*shapes)
        except ValueError:
            raise ValueError(f"The model's arrays have shapes {shapes}, which do not broadcast.") from None

    def mask(self, states: Any, kind: str = "state") -> np.ndarray:
        """True for each of `states`, which is one state or a collection of them."""
        try:
            single = states in self.index
        except TypeError:
            single = False
        chosen = np.zeros(self.size, bool)
        for state in (
            [states] if single or isinstance(states, str) or not isinstance(states, Iterable) else states
        ):
            if not isinstance(state, Hashable) or state not in self.index:
                raise unknown(kind, state, self.index)
            chosen[self.index[state]] = True
        return chosen

    def number(self, event: str) -> int:
        if event not in self.names:
            raise unknown("event", event, self.names)
        return self.names.index(event)

    def numbers(self, events: Any) -> list[int]:
        """The numbers of `events`, which is one name or a collection of them."""
        return sorted({self.number(name) for name in _names(events)})

    def running(self, event: int) -> np.ndarray:
        """True for the states where the clock of `event` runs."""
        chosen = np.zeros(self.size, bool)
        chosen[self.source[self.event == event]] = True
        return chosen

    def carried(self, event: int) -> np.ndarray:
        """True for the arrows through which the clock of `event` keeps an age that it has and will use."""
        holding = running = self.running(event)
        keeps = ~np.isin(self.event, [event, *self.restarted_by.get(event, ())])
        if event in self.paused:
            holding = running | self.paused[event]
            keeps &= holding[self.source] & holding[self.target]
            graph = self.keeping(keeps).graph()
            for way in (graph, graph.T):  # it has run before, and it will run again
                holding &= np.isfinite(csgraph.dijkstra(way, indices=np.flatnonzero(running), min_only=True))
        return keeps & holding[self.source] & holding[self.target]

    def firings(self, event: str) -> Reward:
        """The count of the named event, with the states where its clock runs."""
        number = self.number(event)
        return Reward(self.running(number), number)

    def entries(self, inside: np.ndarray) -> list[Reward]:
        """The counts that add up to the entries into the states `inside`, from the others."""
        events = np.unique(self.event[~inside[self.source] & inside[self.target]])
        return [Reward(self.running(event) & ~inside, event, inside) for event in events.tolist()]

    def counted(self, reward: Reward) -> np.ndarray:
        """True for the arrows that a count adds up."""
        chosen = (self.event == reward.event) & reward.states[self.source]
        return chosen if reward.into is None else chosen & reward.into[self.target]

    def rate(self, event: int) -> Value:
        """The rate of an exponential event, and 1 for any other."""
        time = self.times[event]
        return time.rate if isinstance(time, Exponential) else 1

    def weights(self, convert: Callable[[Value], Value]) -> list[Value]:
        """For each label its chance, times the rate if the event is exponential."""
        rates = [convert(self.rate(event)) for event in range(len(self.times))]
        return [rates[e] if chance is _CERTAIN else rates[e] * convert(chance) for e, chance in self.labels]

    def keeping(self, arrows: np.ndarray) -> "Diagram":
        return replace(self, source=self.source[arrows], target=self.target[arrows], label=self.label[arrows])

    def possible(self) -> "Diagram":
        """The diagram without the arrows that a zero rate or chance rules out."""
        rates = [getattr(time, "rate", 1) for time in self.times]
        live = np.array([np.any(rates[e] != 0) and np.any(chance != 0) for e, chance in self.labels], bool)
        return self if live.all() else self.keeping(live[self.label])

    def stopped(self, states: np.ndarray) -> "Diagram":
        """The diagram in which `states` are never left."""
        return self.keeping(~states[self.source])

    def live(self) -> "Diagram":
        """The diagram with only the arrows that the plant can take: possible, and from a reachable state."""
        possible = self.possible()
        return possible.stopped(~possible.reachable())

    def graph(self) -> csr_array:
        """The arrows as a sparse matrix, for SciPy's searches."""
        return csr_array((np.ones(len(self.source)), (self.source, self.target)), (self.size, self.size))

    def parts(self) -> np.ndarray:
        """A number for each state, shared by the states that lead to each other."""
        return csgraph.connected_components(self.graph(), connection="strong")[1]

    def closed_classes(self, among: np.ndarray | None = None) -> list[np.ndarray]:
        """The sets of states that are never left, among the reachable ones unless others are given."""
        part = self.parts()
        left = part[self.source][part[self.source] != part[self.target]]
        among = self.reachable() if among is None else among
        return [np.flatnonzero(part == k) for k in np.setdiff1d(part[among], left)]

    def reachable(self, start: int | None = None) -> np.ndarray:
        """True for the states that can be reached from `start`, or from the initial state."""
        start = self.initial if start is None else start
        reached = np.zeros(self.size, bool)
        reached[csgraph.breadth_first_order(self.graph(), start, return_predecessors=False)] = True
        return reached

    def with_values(
        self, change: Callable[[Value], Value], laws: Mapping[str, Distribution] = {}
    ) -> "Diagram":
        """The diagram with `laws` for its General names, and then every value passed through `change`."""
        times, labels = list(self.times), list(self.labels)
        try:
            for event, time in enumerate(self.times):
                time = laws.get(time.name, time) if isinstance(time, General) else time
                before = time.parameters
                times[event] = time._map(change) if before else time
            for state, branches in self.forks:
                event = labels[next(iter(branches.values()))].event
                before = [labels[b].chance for b in branches.values()]
                chances = _branches(state, dict(zip(branches, map(change, before), strict=True)))
                for to, b in branches.items():
                    labels[b] = Label(event, chances[to])
        except ValueError as error:
            symbols = sorted({str(x) for value in before if is_symbolic(value) for x in value.free_symbols})
            blame = f" Check {', '.join(symbols)}." if symbols else ""
            raise ValueError(f"Event {self.names[event]!r}: {error}{blame}") from None
        return replace(self, times=tuple(times), labels=tuple(labels))


class _Numbering:
    """Numbers each state as it is first met. No Python loop here: an event may have a million moves."""

    def __init__(self) -> None:
        self.index: dict[State, int] = defaultdict(count().__next__)
        self._known = np.empty(0, np.int32)  # what `index` gave for each whole number, or -1

    def __call__(self, states: Collection[State], whole: np.ndarray | None = None) -> np.ndarray:
        """The numbers of `states`. `whole` is the same states as an array, if they make one."""
        if whole is None or (top := int(whole.max())) > 100 * len(whole) + len(self._known):
            return np.fromiter(map(self.index.__getitem__, states), np.int32, len(states))
        if top >= len(self._known):
            self._known = np.append(self._known, np.full(top + 1 - len(self._known), -1, np.int32))
        numbers = self._known.take(whole)
        if (new := numbers < 0).any():
            met = map(self.index.__getitem__, compress(states, new.tobytes()))
            numbers[new] = self._known[whole[new]] = np.fromiter(met, np.int32)
        return numbers


def _number_arrows(
    event: Event, number: int, numbering: _Numbering, labels: list[Label], forks: list[Any]
) -> list[np.ndarray]:
    """The source, target and label of each arrow of `event`. Adds to `numbering`, `labels` and `forks`."""
    plain, branches, index = event.moves, [], numbering.index
    certain = len(labels)
    labels.append(Label(number, _CERTAIN))
    if event._branching:
        plain = {state: to for state, to in event.moves.items() if not isinstance(to, Mapping)}
        for state, chances in event.moves.items():
            if state not in plain:
                forks.append((state, dict(zip(chances, count(len(labels)), strict=False))))
                labels.extend(Label(number, chance) for chance in chances.values())
                branches += [(index[state], index[to], label) for to, label in forks[-1][1].items()]
    if isinstance(plain, _ManyMoves):
        arrows = list(map(numbering, plain.ends, plain.whole))
    else:
        arrows = [numbering(plain), numbering(plain.values())]
    arrows.append(np.broadcast_to(np.int32(certain), len(plain)))
    return list(np.hstack([arrows, np.array(branches, np.int32).T])) if branches else arrows
