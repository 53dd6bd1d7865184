"""OR-Tools CP-SAT. A run lasts from reading the problem's JSON to the answer; loading the library is not counted."""

import json
import math
import time
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import Any

from ortools.sat.python import cp_model

from bench.instances import Instance
from bench.measure import Limits, Run
from bench.problem import BenchError, Json, Precedence, Problem, Resource, Task, read_problem

STATUSES = {"OPTIMAL": "optimal", "FEASIBLE": "feasible", "INFEASIBLE": "infeasible", "UNKNOWN": "unknown"}


@dataclass(frozen=True)
class Activity:
    task: Task
    start: Any
    end: Any
    interval: Any
    chosen: list[Any]  # a literal for each mode; none for a task with one mode


def _horizon(problem: Problem) -> int:
    """If there is any schedule, one ends by this time."""
    tasks = problem.tasks.values()
    lags = sum(max(0, each.min_lag, -(each.max_lag or 0)) for each in problem.precedences)
    resources = problem.resources.values()
    setup = max((gap for each in resources for row in each.setups.values() for gap in row.values()), default=0)
    fixed = [task.release for task in tasks] + [end for each in resources for _, end in each.unavailable]
    return max(fixed) + sum(max(mode.duration for mode in task.modes) + setup for task in tasks) + lags


class Model:
    """The usual model: an interval for each task, no-overlap for machines, cumulative for other resources."""

    def __init__(self, problem: Problem) -> None:
        self.model = cp_model.CpModel()
        self.horizon = _horizon(problem)
        self.activities = {name: self._activity(task) for name, task in problem.tasks.items()}
        for precedence in problem.precedences:
            self._add_precedence(precedence)
        users = defaultdict(list)
        for activity in self.activities.values():
            for name in {name for mode in activity.task.modes for name in mode.uses}:
                users[name].append(activity)
        for name, resource in problem.resources.items():
            self._add_resource(name, resource, users[name])
        self.objective = self._tardiness() if problem.minimises_tardiness else self._makespan(problem)
        self.model.minimize(self.objective)

    def _by_mode(self, chosen: list[Any], values: list[int]) -> Any:
        if len(set(values)) == 1:
            return values[0]
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        for literal, value in zip(chosen, values):
            self.model.add(variable == value).only_enforce_if(literal)
        return variable

    def _activity(self, task: Task) -> Activity:
        start = self.model.new_int_var(task.release, self.horizon, "")
        chosen = [self.model.new_bool_var("") for _ in task.modes] if len(task.modes) > 1 else []
        if chosen:
            self.model.add_exactly_one(chosen)
        duration = self._by_mode(chosen, [mode.duration for mode in task.modes])
        end = start + duration if isinstance(duration, int) else self.model.new_int_var(0, self.horizon, "")
        if task.deadline is not None:
            self.model.add(end <= task.deadline)
        return Activity(task, start, end, self.model.new_interval_var(start, duration, end, ""), chosen)

    def _add_precedence(self, precedence: Precedence) -> None:
        first = getattr(self.activities[precedence.before], precedence.before_point)
        second = getattr(self.activities[precedence.after], precedence.after_point)
        self.model.add(second >= first + precedence.min_lag)
        if precedence.max_lag is not None:
            self.model.add(second <= first + precedence.max_lag)

    def _add_resource(self, name: str, resource: Resource, users: list[Activity]) -> None:
        # A mode of no length takes up no room, but it does draw on a budget.
        amounts = [
            [mode.uses.get(name, 0) if mode.duration or not resource.renewable else 0 for mode in user.task.modes]
            for user in users
        ]
        breaks = [self.model.new_fixed_size_interval_var(start, end - start, "") for start, end in resource.unavailable]
        if not resource.renewable:
            drawn = [
                amount * literal
                for user, row in zip(users, amounts)
                for amount, literal in zip(row, user.chosen or [1])
            ]
            self.model.add(sum(drawn) <= resource.capacity)
        elif resource.capacity == 1 and all(max(row) <= 1 for row in amounts):
            visits = [(user, mode) for user, row in zip(users, amounts) for mode, amount in enumerate(row) if amount]
            self.model.add_no_overlap([self._interval_in_mode(user, mode) for user, mode in visits] + breaks)
            if resource.setups:
                self._add_setups(resource, visits)
        elif resource.setups:
            raise BenchError(f"the model has setups only on plain machines, which {name} is not")
        else:
            demands = [self._by_mode(user.chosen, row) for user, row in zip(users, amounts)]
            demands += [resource.capacity] * len(breaks)
            self.model.add_cumulative([user.interval for user in users] + breaks, demands, resource.capacity)

    def _add_setups(self, resource: Resource, visits: list[tuple[Activity, int]]) -> None:
        """An order for each pair, which is exact if no detour saves time; otherwise a circuit of neighbours."""
        families = {user.task.family for user, _ in visits}
        setup = resource.setup
        if any(setup(a, c) > setup(a, b) + setup(b, c) for a, b, c in product(families, repeat=3)):
            self._add_circuit(resource, visits)
            return
        for (one, one_mode), (other, other_mode) in combinations(visits, 2):
            there, back = setup(one.task.family, other.task.family), setup(other.task.family, one.task.family)
            if one is not other and (there or back):
                both = one.chosen[one_mode : one_mode + 1] + other.chosen[other_mode : other_mode + 1]
                first = self.model.new_bool_var("")
                self.model.add(other.start >= one.end + there).only_enforce_if([first, *both])
                self.model.add(one.start >= other.end + back).only_enforce_if([~first, *both])

    def _add_circuit(self, resource: Resource, visits: list[tuple[Activity, int]]) -> None:
        nodes = list(enumerate(visits, 1))
        arcs = [(0, 0, self.model.new_bool_var(""))]
        for node, (user, mode) in nodes:
            arcs += [(0, node, self.model.new_bool_var("")), (node, 0, self.model.new_bool_var(""))]
            if user.chosen:
                arcs.append((node, node, ~user.chosen[mode]))
        for (tail, (before, _)), (head, (after, _)) in permutations(nodes, 2):
            arcs.append((tail, head, is_next := self.model.new_bool_var("")))
            setup = resource.setup(before.task.family, after.task.family)
            self.model.add(after.start >= before.end + setup).only_enforce_if(is_next)
        self.model.add_circuit(arcs)

    def _interval_in_mode(self, activity: Activity, mode: int) -> Any:
        if not activity.chosen:
            return activity.interval
        duration = activity.task.modes[mode].duration
        return self.model.new_optional_fixed_size_interval_var(activity.start, duration, activity.chosen[mode], "")

    def _tardiness(self) -> Any:
        terms = []
        for activity in self.activities.values():
            if activity.task.due is not None:
                tardiness = self.model.new_int_var(0, max(0, self.horizon - activity.task.due), "")
                self.model.add_max_equality(tardiness, [0, activity.end - activity.task.due])
                terms.append(activity.task.weight * tardiness)
        return sum(terms)

    def _makespan(self, problem: Problem) -> Any:
        place = {name: index for index, name in enumerate(problem.tasks)}
        # These never end last alone. Looking forward only keeps one task of any cycle.
        followed = {
            each.before
            for each in problem.precedences
            if each.before_point == "end" and each.min_lag >= 0 and place[each.before] < place[each.after]
        }
        makespan = self.model.new_int_var(0, self.horizon, "makespan")
        ends = [activity.end for name, activity in self.activities.items() if name not in followed]
        self.model.add_max_equality(makespan, ends)
        return makespan

    def schedule(self, solver: Any) -> Json:
        return {
            name: {
                "start": solver.value(activity.start),
                "end": solver.value(activity.end),
                "mode": next((mode for mode, literal in enumerate(activity.chosen) if solver.value(literal)), 0),
            }
            for name, activity in self.activities.items()
        }


@dataclass(frozen=True)
class CpSat:
    name: str
    parameters: Json
    shows_schedules = True

    def solve(self, instance: Instance, limits: Limits) -> Run:
        return self.solve_document(instance.document, limits)

    def solve_document(self, document: Json, limits: Limits) -> Run:
        text = json.dumps(document)
        began = time.perf_counter()
        model = Model(read_problem(json.loads(text)))
        solver = cp_model.CpSolver()
        common = {"max_time_in_seconds": limits.seconds, "num_workers": limits.threads, "random_seed": limits.seed}
        for key, value in {**common, **self.parameters}.items():
            setattr(solver.parameters, key, value)
        status = STATUSES.get(solver.status_name(solver.solve(model.model)))
        seconds = time.perf_counter() - began
        if not status:
            raise BenchError(f"CP-SAT refused the model: {model.model.validate()}")
        if status in ("infeasible", "unknown"):
            return Run(status, seconds)
        bound = math.ceil(solver.best_objective_bound - 1e-6)
        # Short of the optimum, `objective_value` is the presolved model's, and may be above the schedule's own.
        return Run(status, seconds, solver.value(model.objective), bound, model.schedule(solver))


SETTINGS = [
    CpSat("CP-SAT (no LP)", {"linearization_level": 0, "use_dynamic_precedence_in_disjunctive": True}),
    CpSat("CP-SAT (defaults)", {}),
]
