-- What a store in format 2 has beyond format1.sql. Every later version must open it. It never changes.
PRAGMA user_version = 2;
CREATE TABLE plans (
  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL, owner TEXT NOT NULL, name TEXT NOT NULL,
  created_at INTEGER NOT NULL, revision INTEGER NOT NULL, oldest INTEGER NOT NULL, last_seq INTEGER NOT NULL,
  is_unfinished INTEGER NOT NULL, crashes INTEGER NOT NULL, suspicions INTEGER NOT NULL, UNIQUE (owner, name));
CREATE INDEX plans_unfinished ON plans (number) WHERE is_unfinished;
CREATE TABLE revisions (
  plan INTEGER NOT NULL, revision INTEGER NOT NULL, now INTEGER NOT NULL, state TEXT NOT NULL,
  result_revision INTEGER NOT NULL, event_bytes INTEGER NOT NULL, UNIQUE (plan, revision));
CREATE TABLE revision_documents (
  plan INTEGER NOT NULL, revision INTEGER NOT NULL, kind TEXT NOT NULL, bytes BLOB NOT NULL,
  UNIQUE (plan, revision, kind));
CREATE TABLE chapters (
  plan INTEGER NOT NULL, number INTEGER NOT NULL, born INTEGER NOT NULL, last INTEGER NOT NULL,
  bytes BLOB NOT NULL, UNIQUE (plan, number));
CREATE INDEX chapters_by_last ON chapters (plan, last);
CREATE TABLE plan_events (
  plan INTEGER NOT NULL, last_seq INTEGER NOT NULL, revision INTEGER NOT NULL, bytes BLOB NOT NULL,
  UNIQUE (plan, last_seq));
CREATE TABLE discarded_revisions (plan INTEGER PRIMARY KEY, last INTEGER NOT NULL);

INSERT INTO plans VALUES (1, 'p', 'ann', 'shop', 1700000000003, 3, 2, 3, 1, 1, 2);
INSERT INTO revisions VALUES (1, 2, 30, 'done', 2, 15), (1, 3, 60, 'running', 2, 15);
INSERT INTO revision_documents VALUES
  (1, 2, 'head', CAST('second' AS BLOB)),
  (1, 2, 'summary', CAST('{"status":"optimal","solution":null}' AS BLOB)),
  (1, 2, 'solution', CAST('{"x":3}' AS BLOB)),
  (1, 3, 'head', CAST('third' AS BLOB)),
  (1, 3, 'summary', CAST('{"status":"unknown","solution":null}' AS BLOB));
INSERT INTO chapters VALUES (1, 1, 1, 2, CAST('one' AS BLOB)), (1, 2, 3, 9223372036854775807, CAST('two' AS BLOB));
INSERT INTO plan_events VALUES
  (1, 1, 1, CAST('1 solution [1]' || char(10) AS BLOB)),
  (1, 2, 2, CAST('2 solution [2]' || char(10) AS BLOB)),
  (1, 3, 3, CAST('3 solution [3]' || char(10) AS BLOB));
INSERT INTO discarded_revisions VALUES (1, 1);
