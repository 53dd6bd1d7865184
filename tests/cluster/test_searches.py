"""One search on several nodes."""

from collections.abc import Iterable

from bench.cluster import known
from bench.cluster.known import Known
from bench.cluster.node import Node
from bench.cluster.trial import solved_alone
from bench.cluster.waiting import wait_for
from bench.instances import random_shop
from cluster.support import PAIRS, SHORT_LEASE, OwnCluster, TwoNodes, ended, postgres, read_until


def parts(nodes: list[Node]) -> list[float]:
    return [node.metric("proviso_parts_total") for node in nodes]


def sharers(nodes: list[Node], before: list[float]) -> int:
    return sum(now > then for now, then in zip(parts(nodes), before))


def await_rest(nodes: list[Node]) -> None:
    """Until no worker works between two looks."""
    looks: list[float] = []

    def is_at_rest() -> bool:
        looks.append(sum(node.metric("proviso_worker_busy_seconds_total") for node in nodes))
        return looks[-5:] == [looks[-1]] * 5

    wait_for(is_at_rest, "every part to stop")


class Searches(TwoNodes):
    def solve_together(self, problems: Iterable[Known]) -> None:
        """Ever harder ones, since one node may finish an easy one before the other has joined."""
        for problem in problems:
            before, splits = parts(self.nodes), sum(node.metric("proviso_splits_total") for node in self.nodes)
            job = self.nodes[0].submit(problem.with_options(nodes=2).document)
            result = problem.judge(self.nodes[1].replay(job))
            self.assertEqual(self.nodes[0].get(job)["result"], result)
            if sharers(self.nodes, before) == 2:
                self.assertGreater(sum(node.metric("proviso_splits_total") for node in self.nodes), splits)
                return
        self.fail("one node did all the work")

    def test_an_optimum_of_integers(self) -> None:
        self.solve_together(known.shortest_ruler(marks) for marks in (7, 8, 8, 9))

    def test_an_optimum_of_a_job_shop(self) -> None:
        self.solve_together(solved_alone(self.nodes[0], random_shop(size, size, 1)) for size in (9, 10, 12, 14, 15))

    def test_no_solution(self) -> None:
        self.solve_together(known.tight_ruler(marks, exists=False) for marks in (8, 8, 9))

    def test_one_solution(self) -> None:
        self.solve_together(known.tight_ruler(marks, exists=True) for marks in (8, 9, 10))

    def test_each_solution_once(self) -> None:
        self.solve_together(known.queens(size) for size in (9, 10, 11, 12))
        self.solve_together(known.costas_arrays(size) for size in (7, 8, 9, 10))

    def test_no_more_solutions_than_were_asked_for(self) -> None:
        problem = known.queens(12)
        job = self.nodes[0].submit(problem.with_options(nodes=2, solutions=300).document)
        self.assertEqual(problem.judge(self.nodes[1].replay(job), is_stopped=True)["solution_count"], 300)
        await_rest(self.nodes)

    def test_a_problem_too_small_to_split_and_more_nodes_than_there_are(self) -> None:
        for query, count in ("nodes=2", 1), ("nodes=5&threads=2&solutions=all", 4):
            self.assertEqual(
                ended(self.nodes[1], self.nodes[0].submit(PAIRS, query))["result"]["solution_count"], count
            )
        self.assertEqual(self.nodes[0].call("POST", "/v1/jobs?nodes=0", PAIRS).expect(422)["pointer"], "/options/nodes")

    def test_a_search_is_shared_only_if_it_asks(self) -> None:
        before, problem = parts(self.nodes), known.shortest_ruler(7)
        problem.judge(self.nodes[1].replay(self.nodes[0].submit(problem.document)))
        self.assertEqual(parts(self.nodes), before)

    def test_cancel_and_delete_stop_every_part(self) -> None:
        problem = known.endless().with_options(nodes=2)
        for node, method, route in (self.nodes[1], "POST", "/cancel"), (self.nodes[0], "DELETE", ""):
            before, job = parts(self.nodes), self.nodes[0].submit(problem.document)
            wait_for(lambda: sharers(self.nodes, before) == 2, "both nodes to work")
            node.call(method, job + route).expect(200, 204)
            if route:
                self.assertEqual(problem.judge(node.replay(job), is_stopped=True)["stopped_by"], "cancel")
            await_rest(self.nodes)

    def test_the_time_limit_stops_every_part_and_proves_nothing(self) -> None:
        for problem in known.endless(), known.costas_arrays(13), known.tight_ruler(13, exists=False):
            job = self.nodes[0].submit(problem.with_options(nodes=2, time_limit=0.3).document)
            self.assertEqual(problem.judge(self.nodes[1].replay(job), is_stopped=True)["stopped_by"], "time_limit")
            await_rest(self.nodes)


class LostParts(OwnCluster):
    """Each fault comes while both nodes have a part of an enumeration, unless the search has been too quick."""

    def begin(self) -> None:
        self.problem = known.costas_arrays(8).with_options(nodes=2)
        self.nodes = self.holder, self.helper = self.cluster.start_together(2, SHORT_LEASE)
        self.job = self.holder.submit(self.problem.document)
        with self.helper.stream(self.job) as stream:
            self.seen = read_until(stream, "solution")
        wait_for(lambda: all(parts(self.nodes)) or self.holder.get(self.job)["state"] == "done", "both nodes to work")

    def finish(self, node: Node) -> None:
        node.await_database()
        self.problem.judge([*self.seen, *node.replay(self.job, after=len(self.seen))])

    def test_the_job_s_node_is_killed(self) -> None:
        self.begin()
        self.holder.kill()
        self.finish(self.helper)

    def test_the_other_node_is_killed(self) -> None:
        self.begin()
        self.helper.kill()
        self.finish(self.holder)

    def test_the_database_crashes(self) -> None:
        self.begin()
        postgres().stop(crashes=True)
        postgres().start()
        self.finish(self.helper)
