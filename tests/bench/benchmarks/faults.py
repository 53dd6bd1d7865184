"""Three nodes on PostgreSQL, under load and seeded faults: nothing may be lost, changed, repeated or falsely proved."""

import sys
import time
from collections import Counter
from contextlib import ExitStack

from bench.cluster import known
from bench.cluster.node import Cluster, Node
from bench.cluster.postgres import running_postgres
from bench.cluster.trial import Outcome, Trial, solved_alone
from bench.cluster.workloads import Menu
from bench.instances import random_shop
from bench.report import Finding, print_table
from bench.settings import Settings

NODES, LEASE = 3, 1.0


def _menu(node: Node) -> Menu:
    """Each takes up to about half a second of one core, so that most are hit by a fault and still end."""
    shops = [solved_alone(node, random_shop(size, size, seed)) for size in (12, 14) for seed in (1, 2, 3)]
    rulers = [known.shortest_ruler(8), known.tight_ruler(8, exists=True), known.tight_ruler(8, exists=False)]
    rulers += [known.shortest_ruler(9).with_options(learning=False)]
    return Menu(
        ordinary=[*shops[:4], known.shortest_ruler(7), known.queens(8), known.costas_arrays(8)],
        proofs=[*shops[3:], *rulers],
        enumerations=[known.queens(10), known.queens(11), known.costas_arrays(9)],
        shops=shops[:4],
        nodes=NODES,
    )


def _rows(outcome: Outcome) -> list[tuple[str, int]]:
    events = [event for record in outcome.records for event in record.events]
    return [
        *((f"Faults: {kind}", count) for kind, count in sorted(outcome.faults.items())),
        *((f"Finished: {kind}", count) for kind, count in sorted(Counter(r.kind for r in outcome.records).items())),
        ("Revisions of plans", sum(len(record.revisions) for record in outcome.records)),
        ("Events, each compared with a replay", len(events)),
        ("Solutions, each checked", sum(event["type"] == "solution" for event in events)),
        ("Requests that a client had to repeat", outcome.retries),
        ("Jobs and plans that a node took up", outcome.logged["job_resumed"] + outcome.logged["plan_resumed"]),
        ("Jobs from which a node was fenced out", outcome.logged["job_lost"]),
    ]


def run(settings: Settings) -> list[Finding]:
    began = time.perf_counter()
    with running_postgres() as postgres, ExitStack() as relays, Cluster(settings.daemon, postgres) as cluster:
        trial = Trial(cluster, NODES, LEASE, settings.fault_seed, relays)
        outcome = trial.run(_menu(trial.nodes[0]), settings.faults, lambda news: print(news, file=sys.stderr))
    note = f"Seed {settings.fault_seed}: {NODES} nodes of one worker with a lease of {LEASE:g} s"
    note += f", for {time.perf_counter() - began:.0f} s."
    print_table("Faults under load", note, ["What", "Count"], [(what, f"{count:,}") for what, count in _rows(outcome)])
    work = f"{settings.faults} seeded faults, during {len(outcome.records):,} jobs and plans"
    measured = "nothing lost, changed, falsely proved, repeated or missing"  # or the trial would have raised
    return [Finding(work, measured, "the same, in 100 faults", True if settings.faults >= 100 else None)]
