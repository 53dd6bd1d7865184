"""While the database is away. Every reply and log of every test is also searched for its password."""

import socket
from contextlib import closing

from bench.cluster import known
from bench.cluster.node import Node
from bench.cluster.postgres import PASSWORD, ROLE
from bench.cluster.relay import Relay
from bench.cluster.trial import listing
from bench.cluster.visitor import check_replay
from bench.cluster.waiting import wait_for
from bench.daemon import HOST
from cluster.support import PAIRS, SAW, OwnCluster, add_task, await_waiting, ended, postgres, read_until

PLAN = "/v1/plans/saw"


class Outages(OwnCluster):
    def assert_unavailable(self, node: Node, method: str, path: str, body: dict[str, object] | None = None) -> None:
        reply = node.call(method, path, body)
        self.assertEqual(reply.expect(503)["status"], 503)
        self.assertIn("Retry-After", reply.headers)

    def test_requests_get_503_and_work_waits_and_goes_on(self) -> None:
        endless, on_demand = known.endless(), known.queens(6).with_options(on_demand=True)
        holder = self.cluster.start("--log-level=debug")
        running, waiting = holder.submit(endless.document), holder.submit(on_demand.document)
        holder.call("PUT", PLAN, SAW).expect(201)
        other = self.cluster.start("--log-level=debug")
        await_waiting(other, waiting, solutions=1)
        with holder.stream(running) as near, other.stream(running) as far, other.stream(PLAN) as of_plan:
            read_until(of_plan, "done")
            postgres().stop()
            for node in holder, other:
                self.assert_unavailable(node, "POST", "/v1/jobs", PAIRS)
                self.assert_unavailable(node, "GET", "/v1/jobs")
                self.assert_unavailable(node, "POST", f"{PLAN}/changes", add_task("refused"))
                self.assertEqual(node.post("/v1/solve", PAIRS)["status"], "feasible")
                node.call("GET", "/metrics")
            self.assert_unavailable(other, "GET", running)
            wait_for(lambda: holder.metric("proviso_jobs_stalled"), "the running job to wait")

            postgres().start()
            holder.await_database()
            other.await_database()
            wait_for(lambda: not holder.metric("proviso_jobs_stalled"), "the running job to go on")
            self.assertEqual(other.post(f"{running}/cancel")["state"], "cancelled")
            events = list(far)
            endless.judge(events, is_stopped=True)
            self.assertEqual(list(near), events)
            self.assertEqual(holder.post(f"{PLAN}/changes", add_task("taken"))["revision"], 2)
            self.assertEqual(read_until(of_plan, "done")[-1]["result"]["objective"], 11)
        other.post(f"{waiting}/next", {"count": 10})
        on_demand.judge(other.replay(waiting))
        check_replay(holder, running, events)
        self.assertEqual(listing(other, "jobs", "id"), [waiting, running])
        self.assertEqual(ended(holder, other.submit(PAIRS))["state"], "done")

    def test_a_node_stops_cleanly_without_the_database_and_the_next_goes_on(self) -> None:
        problem = known.queens(6).with_options(on_demand=True)
        first = self.cluster.start("--lease=0.5")
        job = first.submit(problem.document)
        await_waiting(first, job, solutions=1)
        postgres().stop(crashes=True)
        first.stop()
        postgres().start()
        second = self.cluster.start()
        second.post(f"{job}/next", {"count": 10})
        problem.judge(second.replay(job))

    def test_a_job_whose_commit_was_not_heard_of_is_made_once_and_run(self) -> None:
        relay = Relay(postgres().port)
        with closing(relay):
            node = self.cluster.start("--lease=0.5", store=postgres().url(self.cluster.database, relay.port))
            jobs = []
            for key in "abc":
                with relay.losing_answers():
                    node.call("POST", "/v1/jobs", PAIRS, {"Idempotency-Key": key}).expect(202, 503)
                node.await_database()
                jobs.append(node.submit(PAIRS, headers={"Idempotency-Key": key}))
            self.assertEqual([ended(node, job)["state"] for job in jobs], ["done"] * 3)
            self.assertEqual(listing(node, "jobs", "id"), jobs[::-1])
            node.stop()

    def test_a_password_that_stops_working_is_not_shown(self) -> None:
        node = self.cluster.start("--log-level=debug")
        refusals = postgres().log().count("password authentication failed")
        postgres().sql(f"ALTER ROLE {ROLE} PASSWORD 'another'")
        try:
            postgres().end_sessions(self.cluster.database)
            wait_for(lambda: node.call("GET", "/v1/jobs").status == 503, "the node to lose its connection")
            wait_for(lambda: postgres().log().count("password authentication failed") > refusals, "a new try")
            self.assert_unavailable(node, "POST", "/v1/jobs", PAIRS)
        finally:
            postgres().sql(f"ALTER ROLE {ROLE} PASSWORD '{PASSWORD}'")
        node.await_database()


class Starts(OwnCluster):
    def refusal(self, url: str, *flags: str) -> tuple[int, str]:
        ran = self.cluster.run("--store", url, *flags)
        for secret in PASSWORD, "tiger", "lily":
            self.assertNotIn(secret, ran.stdout + ran.stderr)
        self.assertRegex(ran.stderr, r"\Aprovisod: \S")
        return ran.returncode, ran.stderr

    def test_a_warning_from_the_server_does_not_break_the_log(self) -> None:
        postgres().sql(f"ALTER DATABASE {self.cluster.database} SET default_text_search_config = 'missing'")
        self.assertEqual([entry["event"] for entry in self.cluster.start().entries()], ["listening"])

    def test_a_database_that_cannot_be_reached_says_why_without_the_password(self) -> None:
        self.cluster.start(store="", data="data").stop()
        with socket.socket() as deaf:
            deaf.bind((HOST, 0))
            for url, cause in (
                (postgres().url(self.cluster.database, deaf.getsockname()[1]), "refused"),
                (postgres().url(self.cluster.database, password="tiger-lily"), "password authentication failed"),
                (postgres().url("missing"), '"missing" does not exist'),
            ):
                for flags in (), ("--copy-store",):
                    with self.subTest(cause=cause, flags=flags):
                        status, message = self.refusal(url, *flags)
                        self.assertEqual(status, 1)
                        self.assertIn(cause, message)

    def test_no_piece_of_the_password_of_a_malformed_url_is_shown(self) -> None:
        place = f"{HOST}:{postgres().port}/{self.cluster.database}"
        pinned = f"hostaddr={HOST}"  # so that a piece of the password is never looked up as a host
        for url in (
            f"postgresql://{ROLE}:tiger%zzlily@{place}",
            f"postgresql://{ROLE}:tiger%00lily@{place}",
            f"postgresql://{ROLE}:tiger@lily@{place}?{pinned}",
            f"postgresql://{ROLE}:tiger/lily@{place}?{pinned}",
            f"postgresql://{ROLE}:tiger-lily@[{place}",
            f"postgresql://{ROLE}:tiger-lily@{place}?colour=red",
            f"postgresql://{ROLE}@{place}?password=tiger%zzlily",
            f"postgresql://{ROLE}@{place}?password=tiger&lily",
            f"postgresql://{ROLE}@{place}?password=tiger=lily",
            f"postgresq://{ROLE}:tiger-lily@{place}",
            f"host={HOST} port={postgres().port} user={ROLE} password=tiger lily",
        ):
            with self.subTest(url=url):
                self.assertIn(self.refusal(url)[0], (1, 2))

    def test_a_misspelt_flag_does_not_show_the_password(self) -> None:
        for arguments in [f"--stor={self.cluster.url}"], [self.cluster.url]:
            ran = self.cluster.run(*arguments)
            self.assertNotIn(PASSWORD, ran.stdout + ran.stderr)
            self.assertEqual(ran.returncode, 2)
