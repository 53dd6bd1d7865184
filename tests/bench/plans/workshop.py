"""A seeded workshop whose orders are cut, milled and painted, and the changes that its days bring, in minutes."""

from collections.abc import Callable
from random import Random

from bench.plans.ledger import Ledger, modes_of
from bench.problem import Json

DAY = 1440
WINDOW = 24  # tasks that wait, below which an order comes
LONGEST_STEP = 117  # nine changes in ten move the time on, so 10,000 of them take about a year
COLOURS = ("white", "red", "black")
MILLS = ("mill", "old-mill")
MACHINES = ("saw", "laser", *MILLS, "booth")


class Workshop:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.orders = 0
        self.nights = 0  # for which the mills have their break
        setup = {a: {b: 15 + 10 * i for b in COLOURS if b != a} for i, a in enumerate(COLOURS)}
        self.problem: Json = {
            "resources": [
                *({"id": name} for name in MACHINES[:-1]),
                {"id": "booth", "setup": setup},
                {"id": "crew", "capacity": 4},
            ],
            "tasks": [task for _ in range(WINDOW // 3) for task in self._order(0)],
            "objective": [{"minimize": "total_tardiness()"}, {"minimize": "makespan()"}],
        }
        self.ledger = Ledger(self.problem)

    def _order(self, now: int, is_rush: bool = False) -> list[Json]:
        self.orders += 1
        draw = self.random.randint
        cut, mill, paint = (f"{step}-{self.orders}" for step in ("cut", "mill", "paint"))
        cutting, milling = draw(80, 240), draw(120, 360)
        return [
            {
                "id": cut,
                "release": now + (0 if is_rush else draw(0, 300)),
                "modes": [
                    {"duration": cutting, "uses": {"saw": 1, "crew": 2}},
                    {"duration": cutting + 40, "uses": {"laser": 1, "crew": 1}},
                ],
            },
            {
                "id": mill,
                "after": [cut],
                "pausable": self.random.random() < 0.7,
                "modes": [{"duration": milling + 60 * i, "uses": {name: 1, "crew": 1}} for i, name in enumerate(MILLS)],
            },
            {
                "id": paint,
                "after": [mill],
                "duration": draw(60, 200),
                "uses": {"booth": 1, "crew": 1},
                "family": self.random.choice(COLOURS),
                "due": now + (draw(500, 900) if is_rush else draw(DAY, 2 * DAY)),
                "weight": 5 if is_rush else draw(1, 3),
            },
        ]

    def _one_of(self, names: list[str], change: Callable[[str], Json]) -> list[Json]:
        return [change(self.random.choice(names))] if names else []

    def _under_way(self, since: int = 0) -> list[str]:
        """Tasks with no reported finish, which by the last schedule have begun and had not ended so long ago."""
        ledger = self.ledger
        return [
            name
            for name in ledger.recent
            if name in ledger.facts
            and ledger.facts[name].start < ledger.now
            and ledger.facts[name].end > ledger.now - since
            and ledger.actuals.get(name, {}).get("finished") is None
        ]

    def _free(self) -> list[str]:
        return [name for name in self.ledger.waiting() if name in self.ledger.schedule and name not in self.ledger.pins]

    def _old(self) -> list[str]:
        return [name for name in self.ledger.facts if name not in self.ledger.recent]

    def _breaks(self, machine: str, *more: list[int]) -> Json:
        """The mills forget breaks that are a week old. The other machines keep all of theirs."""
        spans = self.ledger.resources[machine].get("unavailable", [])
        kept = [span for span in spans if machine not in MILLS or span[1] > self.ledger.now - 7 * DAY]
        return {"update_resource": {"id": machine, "unavailable": [*kept, *more]}}

    def _breakdown(self) -> list[Json]:
        start = self.ledger.now + self.random.choice((0, 0, self.random.randint(1, 600)))
        return [self._breaks(self.random.choice(MACHINES), [start, start + self.random.randint(20, 240)])]

    def _rush_order(self) -> list[Json]:
        is_welcome = len(self.ledger.waiting()) < WINDOW + 6
        return [{"add_task": task} for task in self._order(self.ledger.now, True)] if is_welcome else []

    def _late_start(self) -> list[Json]:
        def report(name: str) -> Json:
            fact = self.ledger.facts[name]
            return {"started": {"id": name, "at": self.random.randint(fact.start, self.ledger.now), "mode": fact.mode}}

        return self._one_of(self._under_way(), report)

    def _early_start(self) -> list[Json]:
        def report(name: str) -> Json:
            mode = self.random.randrange(len(modes_of(self.ledger.tasks[name])))
            return {"started": {"id": name, "at": self.ledger.now, "mode": mode}}

        soonest = sorted(self._free(), key=lambda name: int(self.ledger.schedule[name]["start"]))
        return self._one_of(soonest[:4], report)

    def _finish(self) -> list[Json]:
        return self._one_of(self._under_way(60), lambda name: {"finished": {"id": name, "at": self.ledger.now}})

    def _overrun(self) -> list[Json]:
        tasks = self.ledger.tasks
        return self._one_of(
            [name for name in self._under_way() if "duration" in tasks[name]],
            lambda name: {"update_task": {"id": name, "duration": tasks[name]["duration"] + 45}},
        )

    def _missing_material(self) -> list[Json]:
        unreported = [name for name in self._under_way() if name not in self.ledger.actuals]
        return self._one_of(unreported, lambda name: {"update_task": {"id": name, "release": self.ledger.now + 90}})

    def _pin(self) -> list[Json]:
        def pin(name: str) -> Json:
            later = {"start": self.ledger.schedule[name]["start"] + self.random.randint(0, 300)}
            holds: list[Json] = [{}, later, {"mode": 0}]
            return {"pin": {"id": name, **self.random.choice(holds)}}

        return self._one_of(self._free(), pin)

    def _unpin(self) -> list[Json]:
        return self._one_of(list(self.ledger.pins), lambda name: {"unpin": name})

    def _cancellation(self) -> list[Json]:
        return self._one_of(list(self.ledger.recent), lambda name: {"remove_task": name})

    def _tidying(self) -> list[Json]:
        return self._one_of(self._old(), lambda name: {"remove_task": name})

    def _correction(self) -> list[Json]:
        facts = self.ledger.facts
        return self._one_of(self._old(), lambda name: {"finished": {"id": name, "at": facts[name].end + 10}})

    def _event(self) -> list[Json]:
        weights: dict[Callable[[], list[Json]], int] = {
            list: 25,
            self._finish: 25,
            self._late_start: 12,
            self._early_start: 6,
            self._breakdown: 7,
            self._overrun: 5,
            self._pin: 6,
            self._unpin: 3,
            self._rush_order: 3,
            self._missing_material: 3,
            self._cancellation: 2,
            self._tidying: 2,
            self._correction: 1,
        }
        return self.random.choices(list(weights), list(weights.values()))[0]()

    def next_batch(self, is_stuck: bool) -> Json:
        """The next batch, which the ledger has then taken in. A plan with no schedule loses its pins."""
        ledger = self.ledger
        changes: list[Json] = []

        def make(more: list[Json]) -> None:
            ledger.change(more)
            changes.extend(more)

        if is_stuck:
            make([{"unpin": name} for name in ledger.pins])
        else:
            ledger.advance(ledger.now + (self.random.randint(1, LONGEST_STEP) if self.random.random() < 0.9 else 0))
            make(self._event())
            if len(ledger.waiting()) < WINDOW:
                make([{"add_task": task} for task in self._order(ledger.now)])
            while self.nights * DAY < ledger.now + 4 * DAY:
                self.nights += 1
                make([self._breaks(mill, [self.nights * DAY - 240, self.nights * DAY]) for mill in MILLS])
        return {"now": ledger.now, "changes": changes}
