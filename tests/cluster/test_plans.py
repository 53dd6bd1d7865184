"""Any node serves any plan."""

from concurrent.futures import ThreadPoolExecutor

from bench.checker import checked_objective
from bench.cluster.node import WAIT, Node, Reply
from bench.cluster.trial import listing
from bench.cluster.waiting import wait_for
from bench.instances import random_shop
from bench.problem import Json, read_problem
from cluster.support import SAW, TwoNodes, add_task, ended, events_until, read_until


def task_names(plan: Json) -> list[str]:
    return [task["id"] for task in plan["problem"]["tasks"]]


class Plans(TwoNodes):
    def create(self, node: Node, document: Json = SAW) -> str:
        plan = f"/v1/plans/{self.id()}"
        node.call("PUT", plan, document).expect(201)
        self.addCleanup(node.call, "DELETE", plan)
        return plan

    def test_a_write_on_one_node_is_read_at_once_on_the_other(self) -> None:
        plan = self.create(self.nodes[0])
        for number, (here, there) in enumerate(self.ways * 4, 2):
            written = here.call("POST", f"{plan}/changes", add_task(f"task{number}"))
            read = there.call("GET", plan)
            self.assertEqual(read.expect(200)["revision"], number)
            self.assertEqual(read.expect(200)["problem"], written.expect(200)["problem"])
            self.assertEqual(read.headers["ETag"], written.headers["ETag"])
        for node in self.nodes:
            solved = ended(node, plan)
            self.assertEqual(
                (solved["state"], solved["result_revision"], solved["result"]["objective"]), ("done", 9, 18)
            )
            self.assertEqual(task_names(node.get(f"{plan}?revision=2")), ["first", "task2"])
            self.assertIn(plan, listing(node, "plans", "name"))

    def test_of_two_writers_with_one_if_match_one_wins(self) -> None:
        plan, winners = self.create(self.nodes[0]), ["first"]
        for number in range(8):
            condition = {"If-Match": self.nodes[number % 2].call("GET", plan).headers["ETag"]}
            names = [f"left{number}", f"right{number}"]

            def write(node: Node, name: str) -> Reply:
                return node.call("POST", f"{plan}/changes", add_task(name), condition)

            with ThreadPoolExecutor(2) as clients:
                statuses = [reply.status for reply in clients.map(write, self.nodes, names)]
            self.assertCountEqual(statuses, [200, 412])
            winners.append(names[statuses.index(200)])
        self.assertEqual([task_names(node.get(plan)) for node in self.nodes], [winners] * 2)

    def test_writers_with_no_condition_each_get_a_revision(self) -> None:
        plan, names = self.create(self.nodes[0]), [f"task{number}" for number in range(12)]
        with ThreadPoolExecutor(4) as clients:
            made = list(clients.map(Node.post, self.nodes * 6, [f"{plan}/changes"] * 12, map(add_task, names)))
        in_order = sorted(zip((each["revision"] for each in made), names))
        self.assertEqual([number for number, _ in in_order], list(range(2, 14)))
        solved = ended(self.nodes[1], plan)
        self.assertEqual(task_names(solved), ["first", *(name for _, name in in_order)])
        self.assertEqual(solved["result"]["objective"], 22)

    def test_two_nodes_create_a_plan_once(self) -> None:
        plan = "/v1/plans/it's%20%5C%20%C3%A9"
        with ThreadPoolExecutor(2) as clients:
            replies = [clients.submit(node.call, "PUT", plan, SAW, {"If-None-Match": "*"}) for node in self.nodes]
        self.assertCountEqual([reply.result().status for reply in replies], [201, 412])
        self.assertEqual([ended(node, plan)["name"] for node in self.nodes], ["it's \\ é"] * 2)

    def test_a_change_on_one_node_supersedes_the_solve_on_the_other(self) -> None:
        shop = random_shop(20, 20, 1).document  # too hard to prove
        here, there = self.nodes
        plan = self.create(here, shop)
        with here.stream(plan) as stream:
            events = read_until(stream, "solution")
            there.post(f"{plan}/changes", add_task("rush", 5, "m0"))
            events += read_until(stream, "solution", lambda event: event["revision"] == 2)
        self.assertEqual([event["seq"] for event in events], list(range(1, len(events) + 1)))
        self.assertEqual([event["revision"] for event in events], sorted(event["revision"] for event in events))
        self.assertEqual([event["revision"] for event in events if event["type"] == "done"], [1])
        self.assertEqual(there.replay(plan, len(events)), events)
        self.assertEqual(here.get(f"{plan}?revision=1")["state"], "cancelled")
        changed = read_problem(here.get(plan)["problem"])
        self.assertEqual(checked_objective(changed, events[-1]["solution"]["tasks"]), events[-1]["objective"])
        self.assertEqual(here.call("PUT", f"{plan}?{WAIT}", SAW).expect(200)["result"]["objective"], 10)
        wait_for(lambda: not any(node.metric("proviso_queue_length") for node in self.nodes), "the old solves to stop")

    def test_a_change_builds_on_the_schedule_that_another_node_found(self) -> None:
        here, there = self.nodes
        plan = self.create(here)
        there.get(plan)
        before = here.post(f"{plan}/changes?{WAIT}", add_task("second", 10))["result"]["solution"]["tasks"]
        after = there.post(f"{plan}/changes?{WAIT}", {"now": 15, **add_task("third")})["result"]["solution"]
        self.assertEqual(after["tasks"], {**before, "third": {"start": 20, "end": 21, "mode": 0}})

    def test_a_dry_run_sees_the_newest_revision_and_stores_nothing(self) -> None:
        plan = self.create(self.nodes[0])
        for number, (here, there) in enumerate(self.ways, 2):
            here.post(f"{plan}/changes", add_task(f"task{number}", 10))
            tried = there.post(f"{plan}/changes?dry_run=true", add_task("tried", 3))
            self.assertEqual((tried["revision"], tried["result"]["objective"]), (number, 10 * number + 3))
            there.call("POST", f"{plan}/changes?dry_run=true", add_task("late"), {"If-Match": "1"}).expect(412)
            self.assertNotIn("tried", task_names(here.get(plan)))

    def test_a_stream_resumes_anywhere_and_ends_when_another_node_deletes_the_plan(self) -> None:
        for here, there in self.ways:
            plan = self.create(here)
            events, old_tag = events_until(here, plan, "done"), there.call("GET", plan).headers["ETag"]
            with there.stream(plan, after=len(events)) as stream:
                here.post(f"{plan}/changes", add_task("second"))
                events += read_until(stream, "done")
                self.assertEqual(here.replay(plan, len(events)), events)
                self.assertEqual(events[-1]["result"]["objective"], 11)
                here.call("DELETE", plan).expect(204)
                self.assertEqual(list(stream), [])
            there.call("GET", plan).expect(404)
            self.create(here)
            there.call("POST", f"{plan}/changes", add_task("second"), {"If-Match": old_tag}).expect(412)
            self.assertEqual(task_names(there.get(plan)), ["first"])
            there.call("DELETE", plan).expect(204)
