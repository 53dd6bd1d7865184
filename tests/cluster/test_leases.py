"""Work moves when its node goes, and a node that comes back late cannot touch it."""

from bench.cluster import known
from bench.cluster.node import Node
from bench.cluster.visitor import check_replay
from bench.cluster.waiting import wait_for
from bench.instances import random_shop
from cluster.support import PAIRS, SAW, SHORT_LEASE, OwnCluster, await_waiting, ended, events_until, read_until

ON_DEMAND, ENDLESS = known.queens(7).with_options(on_demand=True), known.endless()
PLAN = "/v1/plans/shop"


class Leases(OwnCluster):
    def give_work(self, holder: Node) -> None:
        """To the only node: a job that waits, one that runs, and a plan whose solve does not end."""
        self.waiting, self.running = holder.submit(ON_DEMAND.document), holder.submit(ENDLESS.document)
        holder.call("PUT", PLAN, random_shop(20, 20, 1).document).expect(201)
        holder.post(f"{self.waiting}/next", {"count": 4})
        await_waiting(holder, self.waiting, solutions=5)
        self.seen = {path: events_until(holder, path, "solution") for path in (self.waiting, self.running, PLAN)}

    def await_takeover(self, heir: Node) -> None:
        heir.await_log("job_resumed", self.waiting)
        heir.await_log("job_resumed", self.running)
        heir.await_log("plan_resumed", PLAN)

    def finish_work(self, node: Node) -> None:
        node.post(f"{self.running}/cancel")
        ENDLESS.judge(node.replay(self.running), is_stopped=True)
        node.call("PUT", PLAN, SAW, {"If-Match": "1"}).expect(200)
        self.assertEqual(ended(node, PLAN)["result"]["objective"], 10)
        with node.stream(PLAN) as stream:
            events = read_until(stream, "done", lambda event: event["revision"] == 2)
        self.assertEqual([event["seq"] for event in events], list(range(1, len(events) + 1)))
        await_waiting(node, self.waiting, solutions=5)
        node.post(f"{self.waiting}/next", {"count": 100})
        ON_DEMAND.judge(node.replay(self.waiting))
        for path, seen in self.seen.items():
            self.assertEqual(node.replay(path, len(seen)), seen)

    def test_a_node_that_stops_hands_its_work_over_before_the_lease_ends(self) -> None:
        holder = self.cluster.start()
        self.give_work(holder)
        heir = self.cluster.start()
        with heir.stream(self.waiting) as stream:
            holder.stop()
            self.await_takeover(heir)
            self.finish_work(heir)
            check_replay(heir, self.waiting, list(stream))

    def test_the_work_of_a_killed_node_moves(self) -> None:
        holder = self.cluster.start(SHORT_LEASE)
        self.give_work(holder)
        heir = self.cluster.start(SHORT_LEASE)
        with heir.stream(self.running) as stream:
            holder.kill()
            self.await_takeover(heir)
            self.finish_work(heir)
            check_replay(heir, self.running, list(stream))

    def test_a_node_that_wakes_late_is_fenced_and_serves_on(self) -> None:
        late = self.cluster.start(SHORT_LEASE)
        self.give_work(late)
        with late.stream(self.running) as running, late.stream(self.waiting) as waiting:
            late.pause()
            heir = self.cluster.start()
            self.await_takeover(heir)
            late.wake()
            late.await_log("job_lost", self.running)
            late.await_log("job_lost", self.waiting)
            wait_for(lambda: late.metric("proviso_queue_length") == 0, "the late node to drop its work")
            late.await_database()
            self.finish_work(late)
            check_replay(heir, self.running, list(running))
            check_replay(heir, self.waiting, list(waiting))

    def test_a_node_that_wakes_late_cannot_end_a_job_again(self) -> None:
        late = self.cluster.start(SHORT_LEASE)
        job = late.submit(ENDLESS.document)
        events_until(late, job, "solution")
        late.pause()
        heir = self.cluster.start()
        cancelled = heir.post(f"{job}/cancel")
        events = heir.replay(job)
        self.assertEqual(cancelled["result"], ENDLESS.judge(events, is_stopped=True))
        late.wake()
        wait_for(lambda: late.metric("proviso_queue_length") == 0, "the late node to drop the job")
        late.stop()
        self.assertEqual(heir.get(job), cancelled)
        check_replay(heir, job, events)

    def test_a_decision_for_a_dead_node_reaches_its_heir(self) -> None:
        holder = self.cluster.start(SHORT_LEASE)
        job = holder.submit({**PAIRS, "search": {"strategy": "guided"}})
        await_waiting(holder, job, solutions=0)
        holder.kill()
        heir = self.cluster.start()
        wait_for(lambda: "status" not in heir.call("POST", f"{job}/decisions", {"auto": True}).expect(200, 409), "auto")
        self.assertEqual(ended(heir, job)["result"]["status"], "feasible")
