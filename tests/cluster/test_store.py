"""The schema, and copying a SQLite store into it."""

from bench.cluster import known
from bench.cluster.node import WAIT, Node
from bench.cluster.postgres import PASSWORD
from bench.cluster.trial import listing
from bench.instances import random_shop
from cluster.support import PAIRS, SAW, OwnCluster, add_task, await_waiting, ended, events_until, postgres, read_until

SCHEMAS = "SELECT DISTINCT schemaname FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')"


class Schema(OwnCluster):
    def test_nodes_that_start_together_create_it_once(self) -> None:
        complaints = postgres().log().count("ERROR")
        nodes = self.cluster.start_together(4)
        jobs = [node.submit(PAIRS) for node in nodes]
        self.assertEqual([ended(node, job)["state"] for node, job in zip(nodes[::-1], jobs)], ["done"] * 4)
        self.assertEqual(postgres().sql(SCHEMAS, self.cluster.database), "proviso")
        self.assertEqual(postgres().log().count("ERROR"), complaints)
        for node in nodes:
            node.stop()
        self.assertEqual(listing(self.cluster.start(), "jobs", "id"), jobs[::-1])

    def test_that_of_a_newer_version_is_refused(self) -> None:
        self.cluster.start().stop()
        postgres().sql("UPDATE proviso.format SET version = version + 1", self.cluster.database)
        ran = self.cluster.run("--store", self.cluster.url)
        self.assertIn("newer", ran.stderr)
        self.assertEqual(ran.returncode, 1)


class Copies(OwnCluster):
    def copy(self) -> int:
        ran = self.cluster.run("--store", self.cluster.url, "--copy-store")
        self.assertNotIn(PASSWORD, ran.stdout + ran.stderr)
        return ran.returncode

    def test_all_that_was_stored_is_copied_and_unfinished_work_goes_on(self) -> None:
        on_demand, endless = known.queens(7).with_options(on_demand=True), known.endless()
        key, saw, shop = {"Idempotency-Key": "first"}, "/v1/plans/saw", "/v1/plans/shop"
        old = self.cluster.start(store="", data="data")
        done = old.submit({**known.queens(6).document, "name": "it's \\ é"}, headers=key)
        cancelled = old.submit(PAIRS, "on_demand=true")
        waiting, running = old.submit(on_demand.document), old.submit(endless.document)
        ended(old, done)
        old.post(f"{cancelled}/cancel")
        old.post(f"{waiting}/next", {"count": 2})
        await_waiting(old, waiting, solutions=3)
        old.call("PUT", f"{saw}?{WAIT}", SAW).expect(201)
        old.post(f"{saw}/changes?{WAIT}", {"now": 500, **add_task("second")})
        old.post(f"{saw}/changes?{WAIT}", {"now": 1000, **add_task("third")})
        old.call("PUT", shop, random_shop(20, 20, 1).document).expect(201)
        seen = {path: events_until(old, path, "solution") for path in (waiting, running, shop)}

        def finished_things(node: Node) -> list[object]:
            with node.stream(saw) as stream:
                of_plan = read_until(stream, "done", lambda event: event["revision"] == 3)
            paths = done, f"{done}/problem", cancelled, saw, f"{saw}?revision=1", f"{saw}?revision=2"
            lists = listing(node, "jobs", "id"), listing(node, "plans", "name")
            return [*map(node.get, paths), *lists, node.replay(done), of_plan, node.call("GET", saw).headers["ETag"]]

        before = finished_things(old)
        self.assertEqual(self.copy(), 1, "the folder is in use")
        old.stop()
        self.assertEqual(self.copy(), 0)
        self.assertEqual(self.copy(), 1, "it has been copied")

        new = self.cluster.start()
        self.assertEqual(finished_things(new), before)
        for path, events in seen.items():
            new.await_log("plan_resumed" if path == shop else "job_resumed", path)
            self.assertEqual(new.replay(path, len(events)), events)
        new.call("DELETE", shop).expect(204)
        new.post(f"{running}/cancel")
        endless.judge(new.replay(running), is_stopped=True)
        new.post(f"{waiting}/next", {"count": 100})
        on_demand.judge(new.replay(waiting))
        self.assertEqual(new.submit(new.get(f"{done}/problem"), headers=key), done)
        self.assertEqual(new.post(f"{saw}/changes?{WAIT}", add_task("fourth"))["result"]["objective"], 1002)
        newest = new.submit(PAIRS)
        self.assertEqual(listing(new, "jobs", "id"), [newest, running, waiting, cancelled, done])
        self.assertEqual(finished_things(self.cluster.start(store="", data="data")), before)

    def test_a_folder_with_no_store_is_refused(self) -> None:
        self.assertEqual(self.copy(), 1)
        self.assertFalse((self.cluster.folder / "data" / "jobs.sqlite").exists())
