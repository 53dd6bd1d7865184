"""Any node serves any job."""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from bench.cluster import known
from bench.cluster.node import Node, Reply
from bench.cluster.trial import listing
from bench.cluster.waiting import wait_for
from bench.problem import Json
from cluster.support import PAIRS, OwnCluster, TwoNodes, await_waiting, ended, events_until, read_until

GUIDED = {**PAIRS, "search": {"strategy": "guided"}}


class Jobs(TwoNodes):
    def test_a_job_is_the_same_on_every_node(self) -> None:
        problem = known.shortest_ruler(6)
        for here, there in self.ways:
            job = here.submit(problem.document, "seed=3")
            self.assertEqual(there.get(f"{job}/problem"), problem.with_options(seed=3).document)
            self.assertEqual(ended(there, job)["state"], "done")
            self.assertEqual(here.get(job), there.get(job))
            self.assertEqual(problem.judge(there.replay(job)), here.get(job)["result"])
            self.assertEqual(here.replay(job), there.replay(job))

    def test_the_list_has_the_jobs_of_all_nodes_newest_first(self) -> None:
        jobs = [node.submit(PAIRS) for node in self.nodes * 3]
        for node in self.nodes:
            self.assertEqual(listing(node, "jobs", "id", limit=4)[:6], jobs[::-1])

    def test_a_key_gives_one_job_wherever_it_is_sent(self) -> None:
        key, before = {"Idempotency-Key": "it's a \\ key; --"}, listing(self.nodes[0], "jobs", "id")
        with ThreadPoolExecutor(8) as clients:
            jobs = set(clients.map(partial(Node.submit, document=PAIRS, headers=key), self.nodes * 4))
        self.assertEqual(len(jobs), 1)
        for node in self.nodes:
            self.assertEqual(listing(node, "jobs", "id"), [*jobs, *before])
            node.call("POST", "/v1/jobs?seed=1", PAIRS, key).expect(422)

    def test_a_stream_follows_a_job_and_resumes_on_another_node(self) -> None:
        problem = known.queens(7).with_options(on_demand=True)
        for here, there in self.ways:
            job = here.submit(problem.document)
            with there.stream(job) as stream:
                events = read_until(stream, "waiting")
                here.post(f"{job}/next", {"count": 3})
                events += read_until(stream, "waiting")
            with here.stream(job, after=len(events)) as stream:
                there.post(f"{job}/next", {"count": 100})
                events += stream
            problem.judge(events)
            sent = there.call("GET", f"{job}/events", headers={"Last-Event-ID": "5"}).text.splitlines()
            self.assertEqual([json.loads(line[5:]) for line in sent if line.startswith("data:")], events[5:])
            self.assertEqual(there.replay(job, after=len(events)), [])

    def test_next_counts_once_from_either_node(self) -> None:
        job = self.nodes[0].submit(known.queens(8).document, "on_demand=true")
        with ThreadPoolExecutor(6) as clients:
            list(clients.map(partial(Node.post, path=f"{job}/next", body={"count": 2}), self.nodes * 3))
        for node in self.nodes:
            await_waiting(node, job, solutions=13)
            node.call("POST", f"{job}/next", {"count": 0}).expect(422)
            node.call("POST", f"{job}/decisions", {"auto": True}).expect(409)
        self.assertEqual(self.nodes[1].post(f"{job}/cancel")["result"]["solution_count"], 13)
        for node in self.nodes:
            node.call("POST", f"{job}/next", {"count": 1}).expect(409)

    def test_either_node_takes_a_decision_and_refuses_a_bad_one_alike(self) -> None:
        bad_ones: dict[int, Json] = {
            422: {"suggestion": 1, "constraint": "z == 3"},
            409: {"suggestion": 9, "auto": True},
        }
        for here, there in self.ways:
            job = self.nodes[0].submit(GUIDED)
            await_waiting(there, job, solutions=0)
            for status, bad in bad_ones.items():
                refusals = [node.call("POST", f"{job}/decisions", bad).expect(status) for node in (here, there)]
                self.assertEqual(*refusals)
            there.post(f"{job}/decisions", {"suggestion": 1, "constraint": "x == 3"})
            self.assertEqual(ended(here, job)["result"]["solution"]["values"], {"x": 3, "y": 7})

    def test_of_two_decisions_on_two_nodes_one_is_stale(self) -> None:
        job = self.nodes[0].submit(GUIDED)
        await_waiting(self.nodes[1], job, solutions=0)

        def decide(node: Node, x: int) -> Reply:
            return node.call("POST", f"{job}/decisions", {"suggestion": 1, "constraint": f"x == {x}"})

        with ThreadPoolExecutor(2) as clients:
            statuses = [reply.status for reply in clients.map(decide, self.nodes, (2, 3))]
        self.assertCountEqual(statuses, [200, 409])
        self.assertEqual(ended(self.nodes[1], job)["result"]["solution"]["values"]["x"], 2 + statuses.index(200))

    def test_either_node_cancels_and_ends_the_waits_on_the_other(self) -> None:
        problem = known.endless()
        for here, there in self.ways:
            job = self.nodes[0].submit(problem.document)
            with ThreadPoolExecutor(1) as client, here.stream(job) as stream:
                waiting = client.submit(ended, here, job)
                events = read_until(stream, "solution")
                cancelled = there.post(f"{job}/cancel")
                result = problem.judge([*events, *stream], is_stopped=True)
            self.assertEqual((cancelled["state"], result["stopped_by"]), ("cancelled", "cancel"))
            self.assertEqual(cancelled["result"], result)
            self.assertEqual(waiting.result(), cancelled)
            self.assertEqual(here.post(f"{job}/cancel"), cancelled)

    def test_a_wait_that_runs_out_gives_the_job_as_it_is(self) -> None:
        job = self.nodes[0].submit(PAIRS, "on_demand=true")
        events_until(self.nodes[1], job, "waiting")
        self.assertEqual([node.get(f"{job}?wait=0.05")["state"] for node in self.nodes], ["waiting"] * 2)
        self.nodes[0].post(f"{job}/cancel")

    def test_either_node_stops_and_deletes_a_job(self) -> None:
        for here, there in self.ways:
            job = self.nodes[0].submit(known.endless().document)
            events_until(here, job, "started")
            there.call("DELETE", job).expect(204)
            for method, route in ("GET", ""), ("GET", "/events"), ("POST", "/cancel"), ("DELETE", ""):
                here.call(method, job + route).expect(404)
            wait_for(lambda: not any(node.metric("proviso_queue_length") for node in self.nodes), "the job to stop")

    def test_a_space_stays_on_its_node_but_its_job_does_not(self) -> None:
        for here, there in self.ways:
            space = "/v1/spaces/" + here.call("POST", "/v1/spaces", PAIRS).expect(201)["id"]
            for method, route, body in (
                ("GET", "", None),
                ("POST", "/ask", {"constraint": "x < 5"}),
                ("DELETE", "", None),
            ):
                self.assertIn("another node", there.call(method, space + route, body).expect(404)["detail"])
            job = here.call("POST", f"{space}/solve", {"options": {"solutions": "all"}}).expect(202)["id"]
            self.assertEqual(ended(there, f"/v1/jobs/{job}")["result"]["solution_count"], 4)
            here.call("DELETE", space).expect(204)
            self.assertNotIn("another node", here.call("GET", space).expect(404)["detail"])


class Placement(OwnCluster):
    def test_a_busy_node_hands_new_jobs_to_an_idle_one(self) -> None:
        busy = self.cluster.start()
        busy.submit(known.endless().document)
        idle = self.cluster.start()

        def has_handed_one_over() -> bool:
            job = busy.submit(PAIRS)
            self.assertEqual(ended(busy, job)["result"]["status"], "feasible")
            return bool(idle.logged("job_ended"))

        wait_for(has_handed_one_over, "the idle node to do a job")

    def test_owners_are_kept_apart_on_every_node(self) -> None:
        tokens = self.cluster.folder / "tokens"
        tokens.write_text(f"sawyer's {'a' * 32}\npainter {'b' * 32}\n")
        tokens.chmod(0o600)
        sawyer, painter = ({"Authorization": f"Bearer {letter * 32}", "Idempotency-Key": "1"} for letter in "ab")
        here, there = self.cluster.start_together(2, f"--tokens={tokens}")
        job = here.submit(PAIRS, "on_demand=true", sawyer)
        for node in here, there:
            self.assertEqual(node.call("GET", "/v1/jobs", None, painter).expect(200)["jobs"], [])
            for method, route in ("GET", ""), ("GET", "/events"), ("POST", "/cancel"), ("DELETE", ""):
                node.call(method, job + route, None, painter).expect(404)
            node.call("POST", f"{job}/next", {"count": 1}, painter).expect(404)
            node.call("POST", f"{job}/next", {"count": 1}, sawyer).expect(200)
        self.assertNotEqual(there.submit(PAIRS, "on_demand=true", painter), job)
