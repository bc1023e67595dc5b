"""A line's state diagram. A state is the queue of failed machines, those under repair first."""

from collections import defaultdict
from collections.abc import Iterator

from reliability import Event, Exponential, Model
from reliability.plant.line import Line

Queue = tuple[int, ...]
Move = tuple[str, int, int]  # what happens, to which machine, and how many of that kind it could happen to

MOST_STATES = 200_000


def _running(line: Line, queue: Queue) -> dict[int, int] | None:
    """How many of each machine can fail, or None if the line is stopped."""
    running = {}
    for stage in line.stages:
        short = line.machines[stage[0]].needed
        for position in stage:
            machine = line.machines[position]
            working = machine.count - queue.count(position)
            running[position] = min(working, max(short, 0)) if machine.cold else working
            short -= working
        if short > 0:
            return None
    return running


def _moves(line: Line, queue: Queue) -> Iterator[tuple[Move, Queue]]:
    def lumped(queue: Queue) -> Queue:
        return (
            *sorted(queue[: line.crews]),
            *queue[line.crews :],
        )  # which crew has which job does not matter

    for position, running in (_running(line, queue) or {}).items():
        if running and line.machines[position].mtbf < float("inf"):
            yield ("fails", position, running), lumped((*queue, position))
    in_repair = queue[: line.crews]
    for position in dict.fromkeys(in_repair):
        place = queue.index(position)
        yield ("repaired", position, in_repair.count(position)), lumped(queue[:place] + queue[place + 1 :])


def _walk(line: Line) -> Iterator[Queue]:
    """Every state, each as soon as it is found, so that counting can stop at a limit."""
    found: list[Queue] = [()]
    seen = set(found)
    yield ()
    for queue in found:
        for _, after in _moves(line, queue):
            if after not in seen:
                seen.add(after)
                found.append(after)
                yield after


def obstacle(line: Line, most_states: int) -> str | None:
    """Why the line is not solved exactly, if it is not; found without building its diagram."""
    ageing = [machine.law != "exponential" for machine in line.machines]
    for count, queue in enumerate(_walk(line), 1):
        if sum(ageing[position] for position in queue[: line.crews]) > 1:
            return "several crews can be at work on repairs that are not exponential"
        if count > most_states:
            return "it has too many states to be solved quickly"
    return None


class State(tuple[str, ...]):
    """The names of the failed machines in their order in the queue."""

    def __str__(self) -> str:
        return ", ".join(self) or "all working"


def build_model(line: Line) -> Model:
    """The `line` as an ordinary `Model`, whose states are the queues of failed machines."""
    if reason := obstacle(line, MOST_STATES):
        raise ValueError(
            f"This line has no diagram that is solved exactly: {reason}. Use `assess` to simulate it."
        )
    return unchecked_model(line)


def unchecked_model(line: Line) -> Model:
    """For a line in which `obstacle` has already found none."""
    states = {queue: State(line.machines[position].name for position in queue) for queue in _walk(line)}
    moves: dict[Move, dict[State, State]] = defaultdict(dict)
    for queue, state in states.items():
        for move, after in _moves(line, queue):
            moves[move][state] = states[after]
    events = []
    for (what, position, number), arrows in moves.items():
        machine = line.machines[position]
        mean = machine.mtbf if what == "fails" else machine.mttr
        time = machine.repair if what == "repaired" and number == 1 else Exponential(number / mean)
        events.append(Event(f"{machine.name} {what}" + f" (1 of {number})" * (number > 1), time, arrows))
    up = {state for queue, state in states.items() if _running(line, queue) is not None}
    return Model(events, up=up, initial=states[()])
