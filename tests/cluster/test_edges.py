"""Limits, clocks and leases, where a busy or absent database or a second node could get around them."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.cluster import known
from bench.cluster.waiting import wait_for
from cluster.support import PAIRS, SAW, OwnCluster, add_task, await_waiting, ended, events_until, postgres

PLAN = "/v1/plans/saw"


class Edges(OwnCluster):
    def sql(self, statement: str) -> str:
        return postgres().sql(statement, self.cluster.database).strip()

    def slow_down(self, table: str, seconds: float) -> None:
        self.sql(
            "CREATE FUNCTION proviso.dawdle() RETURNS trigger LANGUAGE plpgsql"
            f" AS 'BEGIN PERFORM pg_sleep({seconds}); RETURN NEW; END';"
            f" CREATE TRIGGER dawdling BEFORE INSERT ON proviso.{table} FOR EACH ROW EXECUTE FUNCTION proviso.dawdle()"
        )

    def note_leases(self, table: str) -> None:
        """Each new row of the table notes the first job's lease as it is then."""
        self.sql(
            "CREATE TABLE proviso.seen (lease_until timestamptz, seen_at timestamptz DEFAULT clock_timestamp());"
            " GRANT INSERT ON proviso.seen TO PUBLIC;"
            " CREATE FUNCTION proviso.note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO proviso.seen"
            " SELECT lease_until FROM proviso.jobs WHERE number = 1; RETURN NEW; END';"
            f" CREATE TRIGGER noting BEFORE INSERT ON proviso.{table} FOR EACH ROW EXECUTE FUNCTION proviso.note()"
        )

    def test_a_busy_node_cannot_hand_on_more_waiting_jobs_than_are_allowed(self) -> None:
        busy = self.cluster.start("--max-waiting=2")
        busy.submit(known.endless().document)
        self.cluster.start("--max-waiting=2")
        statuses = [busy.call("POST", "/v1/jobs?on_demand=true", PAIRS).status for _ in range(4)]
        self.assertEqual(statuses, [202, 202, 429, 429])

    def test_the_clock_of_a_shared_search_stops_while_the_database_is_away(self) -> None:
        node = self.cluster.start()
        job = node.submit(known.endless().document, "nodes=2")
        events_until(node, job, "started")
        began = node.get(job)["result"]["statistics"]["seconds"], time.monotonic()
        postgres().stop()
        time.sleep(2)
        postgres().start()
        node.await_database()
        counted = node.post(f"{job}/cancel")["result"]["statistics"]["seconds"] - began[0]
        self.assertGreater(time.monotonic() - began[1] - counted, 0.5)

    def test_a_renewal_goes_ahead_of_requests_that_have_piled_up(self) -> None:
        node = self.cluster.start("--lease=0.5")
        job = node.submit(PAIRS, "on_demand=true")
        events_until(node, job, "waiting")
        self.slow_down("jobs", 0.05)
        self.note_leases("jobs")
        with ThreadPoolExecutor(30) as clients:
            list(clients.map(node.submit, [PAIRS] * 30))
        longest_run = self.sql("SELECT count(*) FROM proviso.seen GROUP BY lease_until ORDER BY 1 DESC LIMIT 1")
        self.assertLessEqual(int(longest_run), 10)

    def test_a_transaction_that_outlasts_the_lease_costs_the_node_no_work(self) -> None:
        node = self.cluster.start("--lease=1")
        events_until(node, node.submit(PAIRS, "on_demand=true"), "waiting")
        self.slow_down("plans", 1.2)
        self.note_leases("revisions")
        node.call("PUT", PLAN, SAW).expect(201)
        self.assertEqual(self.sql("SELECT lease_until > seen_at FROM proviso.seen"), "t")

    def test_a_writer_that_loses_the_race_leaves_the_winner_its_solve(self) -> None:
        nodes = self.cluster.start_together(2)
        nodes[0].call("PUT", PLAN, SAW).expect(201)
        ended(nodes[1], PLAN)
        self.slow_down("revisions", 0.3)
        with ThreadPoolExecutor(2) as clients:
            change = "POST", f"{PLAN}/changes", add_task("second"), {"If-Match": "1"}
            replies = [clients.submit(node.call, *change) for node in nodes]
            self.assertEqual(sorted(reply.result().status for reply in replies), [200, 412])
        self.assertEqual(ended(nodes[0], PLAN)["result"]["objective"], 11)
        self.assertEqual(self.sql("SELECT attempt FROM proviso.plans"), "2")

    def test_after_a_failover_no_node_goes_on_from_what_it_remembers(self) -> None:
        node, problem = self.cluster.start(), known.queens(6).with_options(on_demand=True)
        job, search = node.submit(problem.document), node.submit(known.endless().document, "nodes=2")
        await_waiting(node, job, solutions=1)
        wait_for(lambda: node.metric("proviso_parts_total") == 1, "the first part")
        # Like a promotion, a recovery begins a new timeline.
        self.sql("ALTER SYSTEM SET restore_command = 'false'")
        signal = Path(self.sql("SHOW data_directory")) / "recovery.signal"
        postgres().stop()
        signal.touch()
        signal.chmod(0o666)
        postgres().start()
        for path in job, search:
            node.await_log("job_resumed", path)
        wait_for(lambda: node.metric("proviso_parts_total") == 2, "the part to begin again")
        self.assertEqual(len(node.logged("store_replaced")), 1)
        node.post(f"{job}/next", {"count": 10})
        problem.judge(node.replay(job))
