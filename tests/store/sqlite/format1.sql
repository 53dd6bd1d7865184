-- A store in format 1, which every later version must open. It never changes.
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA application_id = 1349678703;
PRAGMA user_version = 1;
CREATE TABLE jobs (
  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
  state TEXT NOT NULL, last_seq INTEGER NOT NULL, created_at INTEGER NOT NULL,
  crashes INTEGER NOT NULL, suspicions INTEGER NOT NULL, bytes INTEGER NOT NULL,
  end_number INTEGER, ended_at INTEGER, fingerprint INTEGER, key TEXT, name TEXT, summary TEXT);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_state ON jobs (owner, state);
CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, key) WHERE key IS NOT NULL;
CREATE INDEX jobs_by_end ON jobs (end_number);
CREATE INDEX jobs_by_age ON jobs (ended_at) WHERE ended_at IS NOT NULL;
CREATE TABLE documents (
  job INTEGER NOT NULL, kind TEXT NOT NULL, piece INTEGER NOT NULL, bytes BLOB NOT NULL,
  UNIQUE (job, kind, piece));
CREATE TABLE events (
  job INTEGER NOT NULL, last_seq INTEGER NOT NULL, bytes BLOB NOT NULL, UNIQUE (job, last_seq));
CREATE TABLE discarded (job INTEGER PRIMARY KEY);
CREATE TABLE totals (ended_jobs INTEGER NOT NULL, ended_bytes INTEGER NOT NULL);
INSERT INTO totals VALUES (0, 0);
CREATE TRIGGER job_ended AFTER UPDATE OF end_number ON jobs WHEN old.end_number IS NULL BEGIN
  UPDATE totals SET ended_jobs = ended_jobs + 1, ended_bytes = ended_bytes + new.bytes;
END;
CREATE TRIGGER job_deleted AFTER DELETE ON jobs BEGIN
  INSERT INTO discarded VALUES (old.number);
  UPDATE totals SET ended_jobs = ended_jobs - 1, ended_bytes = ended_bytes - old.bytes
    WHERE old.end_number IS NOT NULL;
END;

INSERT INTO jobs VALUES
  (1, '1', 'ann', 'done', 1, 1700000000001, 0, 0, 420, 1, 1700000001000, -1, 'once', '"first"', '{"status":"optimal"}'),
  (2, '2', 'ann', 'running', 3, 1700000000002, 1, 2, 530, NULL, NULL, 0, NULL, '"second"', '{"status":"feasible"}');
UPDATE totals SET ended_jobs = 1, ended_bytes = 420;
INSERT INTO documents VALUES
  (1, 'problem', 0, CAST('{"name":"first"}' AS BLOB)),
  (1, 'solution', 0, CAST('{"x":1}' AS BLOB)),
  (2, 'problem', 0, CAST('{"name":' AS BLOB)),
  (2, 'problem', 1, CAST('"second"}' AS BLOB)),
  (2, 'solution', 0, CAST('{"x":2}' AS BLOB)),
  (2, 'checkpoint', 0, CAST('{"seconds":1}' AS BLOB));
INSERT INTO events VALUES
  (1, 1, CAST('1 solution [1]' || char(10) AS BLOB)),
  (2, 2, CAST('1 solution [1]' || char(10) || '2 solution [2]' || char(10) AS BLOB)),
  (2, 3, CAST('3 solution [3]' || char(10) AS BLOB));
