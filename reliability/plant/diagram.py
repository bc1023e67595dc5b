"""A line's state diagram. A state is the queue of failed machines, those under repair first."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from reliability import Event, Exponential, Model
from reliability.plant.line import Line, Machine

# A job is a failed machine's position, and a number that tells it from others of its kind under repair at
# the same time. That is needed only where the repair has a memory, so that each job has a clock of its own.
Job = tuple[int, int]
Queue = tuple[Job, ...]
Move = tuple[str, Job, int]  # what happens, to which machine, and how many of that kind it could happen to

MOST_STATES = 200_000
TOO_MANY_STATES = "it has too many states to be solved quickly"


def _running(line: Line, queue: Queue) -> dict[int, int] | None:
    """How many of each machine can fail, or None if the line is stopped."""
    running, failed = {}, [position for position, _ in queue]
    for stage in line.stages:
        short = line.machines[stage[0]].needed
        for position in stage:
            machine = line.machines[position]
            working = machine.count - failed.count(position)
            running[position] = min(working, max(short, 0)) if machine.cold else working
            short -= working
        if short > 0:
            return None
    return running


def _moves(line: Line, queue: Queue) -> Iterator[tuple[Move, Queue]]:
    in_repair, waiting = queue[: line.crews], queue[line.crews :]
    for position, running in (_running(line, queue) or {}).items():
        if running and line.machines[position].mtbf < float("inf"):
            yield ("fails", (position, 0), running), _served(line, in_repair, (*waiting, (position, 0)))
    for job in dict.fromkeys(in_repair):
        place = in_repair.index(job)
        others = in_repair[:place] + in_repair[place + 1 :]
        yield ("repaired", job, in_repair.count(job)), _served(line, others, waiting)


def _served(line: Line, in_repair: Queue, waiting: Queue) -> Queue:
    """The queue once a free crew has taken the first job that waits."""
    if len(in_repair) == line.crews or not waiting:
        return in_repair + waiting
    position, number = waiting[0]
    while (position, number) in in_repair and line.machines[position].law != "exponential":
        number += 1
    return (*sorted([*in_repair, (position, number)]), *waiting[1:])  # which crew has which does not matter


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


def ageing_repairs(line: Line) -> Iterator[list[Machine]]:
    """For each state, the machines under a repair that is not exponential."""
    for queue in _walk(line):
        machines = (line.machines[position] for position, _ in queue[: line.crews])
        yield [machine for machine in machines if machine.law != "exponential"]


def outline(line: Line) -> Iterator[tuple[Queue, bool, list[tuple[str, Queue]]]]:
    """Each state, whether the line runs in it, and its ways out: "fails" or "repaired", and where to."""
    for queue in _walk(line):
        ways = [(move[0], after) for move, after in _moves(line, queue)]
        yield queue, _running(line, queue) is not None, ways


def obstacle(line: Line, most_states: int) -> str | None:
    """Why the line gets no diagram, if it has over `most_states`; found without building one."""
    return TOO_MANY_STATES if next(islice(_walk(line), most_states, None), None) is not None else None


class State(tuple[str, ...]):
    """The names of the failed machines in their order in the queue."""

    def __str__(self) -> str:
        return ", ".join(self) or "all working"


def build_model(line: Line) -> Model:
    """The `line` as an ordinary `Model`, whose states are the queues of failed machines."""
    if reason := obstacle(line, MOST_STATES):
        raise ValueError(f"This line gets no diagram: {reason}. Use `assess` to simulate it.")
    return unchecked_model(line)


def unchecked_model(line: Line) -> Model:
    """For a line whose states have been counted already."""

    def name(job: Job) -> str:
        return line.machines[job[0]].name + f" (job {job[1] + 1})" * bool(job[1])

    states = {queue: State(map(name, queue)) for queue in _walk(line)}
    moves: dict[Move, dict[State, State]] = defaultdict(dict)
    for queue, state in states.items():
        for move, after in _moves(line, queue):
            moves[move][state] = states[after]
    events = []
    for (what, job, number), arrows in moves.items():
        machine = line.machines[job[0]]
        mean = machine.mtbf if what == "fails" else machine.mttr
        time = machine.repair if what == "repaired" and number == 1 else Exponential(number / mean)
        events.append(Event(f"{name(job)} {what}" + f" (1 of {number})" * (number > 1), time, arrows))
    up = {state for queue, state in states.items() if _running(line, queue) is not None}
    return Model(events, up=up, initial=states[()])
