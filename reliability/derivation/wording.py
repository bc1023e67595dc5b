"""What each entry of the kernel means, in words made from the names of the events and states."""

from collections.abc import Iterable

import numpy as np

from reliability.derivation.notation import Notation, Transition


def listed(words: Iterable[str], last: str = "and") -> str:
    """The different `words` as "a, b and c"."""
    *first, final = dict.fromkeys(words)
    return f"{', '.join(first)} {last} {final}" if first else final


class Wording:
    """Puts the lines of one derivation into words. States and events are given by number."""

    def __init__(self, notation: Notation) -> None:
        self._notation, self._diagram = notation, notation.diagram

    def state(self, i: int) -> str:
        """A state by its number, and by its name too where that does not show the number."""
        name, number = str(self._diagram.states[i]), str(self._notation.number[i])
        return number if name == number else name if i in self._notation.numbered else f"{number} (“{name}”)"

    def states(self, states: Iterable[int], last: str = "or") -> str:
        """A list of states, as "0, 1 or 2"."""
        return listed(map(self.state, sorted(states, key=self._notation.number.__getitem__)), last)

    def events(self, events: Iterable[int], last: str = "or") -> str:
        """A list of events, by their names in quotation marks."""
        return listed((f"“{self._diagram.names[e]}”" for e in sorted(events)), last)

    def transition(self, q: Transition) -> str:
        """What happens on the way from one regeneration to the next."""
        last = q.origin if q.via is None else q.via
        leaving, path = self._leaving(last), self._path(q.origin, last)
        if path != []:
            how = self._while_clocks_run(q, last, path)
        elif set(self._diagram.event[leaving]) - q.events:
            how = f"{self.events(q.events)} comes first"
        else:
            how = f"only {self.events(q.events)} can happen"
        forks = any(self._diagram.event[m] in q.events and self._diagram.target[m] != q.to for m in leaving)
        way = " → ".join(self.state(i) for i in (q.origin, q.via, q.to) if i is not None)
        how += f", and takes the branch to {self.state(q.to)}" * forks
        return f"{way}: {how}{self._restart(q, last)}"

    def _restart(self, q: Transition, last: int) -> str:
        """Says which clocks would have run on through the move, had it not restarted them."""
        diagram = self._diagram
        clocks = [
            clock
            for clock, events in diagram.restarted_by.items()
            if clock in diagram.ageing
            and q.events & set(events)
            and diagram.running(clock)[[last, q.to]].all()
        ]
        return f"; {self.events(clocks, 'and')} start{'s' * (len(clocks) == 1)} afresh" if clocks else ""

    def _while_clocks_run(self, q: Transition, last: int, path: list[set[int]] | None) -> str:
        if path:
            moves = f"first {', then '.join(map(self.events, path))}"
        else:
            events = self.events(self._diagram.event[self._carrying(q.origin, last)])
            moves = f"any moves by {events} leave the plant in state {self.state(last)}"
        clocks = set(self._notation.period[q.origin].clocks)
        if len(clocks) > 1:
            return f"{moves}; {self.events(clocks, 'and')} run on, until {self.events(q.events)} comes"
        ends = ["it ends"] if q.events & clocks else []
        ends += [f"{self.events(q.events - clocks)} cuts it short"] if q.events - clocks else []
        return f"{moves}; {self.events(clocks)} runs on, until {' or '.join(ends)}"

    def stay(self, i: int) -> str:
        """The meaning of μ_i."""
        if not len(leaving := self._leaving(i)):
            return f"state {self.state(i)} is never left"
        until = (
            "before the next regeneration"
            if self._path(i, i) is None
            else f"until {self.events(set(self._diagram.event[leaving]))}"
        )
        return f"mean time in state {self.state(i)}, {until}"

    def cycle(self, i: int) -> str:
        """The meaning of m_i."""
        others = self.states(self._notation.time[i].keys() - {i})
        return f"mean time from state {self.state(i)} to the next regeneration, with any time in {others}"

    def flow(self, k: int) -> str:
        """The meaning of the balance equation of state k."""
        diagram, moves = self._diagram, self._diagram.source != self._diagram.target
        sources, events = (
            diagram.source[moves & (diagram.target == k)],
            diagram.event[moves & (diagram.source == k)],
        )
        entered = f"is entered from {self.states(sources.tolist())}" if len(sources) else "is never entered"
        return f"state {self.state(k)} {entered}, and " + (
            f"left by {self.events(events)}" if len(events) else "never left"
        )

    def total_rate(self, i: int) -> str:
        """The meaning of the short name Λ_i."""
        events = set(self._diagram.event[self._leaving(i)].tolist()) - set(self._diagram.ageing)
        return f"short for the summed rates of {self.events(events, 'and')}"

    def _leaving(self, i: int) -> np.ndarray:
        return np.flatnonzero(self._diagram.source == i)

    def _carrying(self, start: int, end: int) -> np.ndarray:
        """The arrows on any way from `start` to `end` that passes no regeneration."""
        arrows = period.carrying if (period := self._notation.period.get(start)) else np.arange(0)
        inner = self._diagram.keeping(arrows)
        onward = {k for k in self._notation.time[start] if inner.reachable(k)[end]} if len(arrows) else set()
        return arrows[[i in onward and j in onward for i, j in zip(inner.source, inner.target, strict=True)]]

    def _path(self, start: int, end: int) -> list[set[int]] | None:
        """The events of each move from `start` to `end`, if there is only one way."""
        inner, path = self._diagram.keeping(self._carrying(start, end)), []
        while len(targets := set(inner.target[(leaving := inner.source == start)].tolist())) == 1:
            if start == end:
                break
            path.append(set(inner.event[leaving].tolist()))
            start = targets.pop()
        return None if targets else path
