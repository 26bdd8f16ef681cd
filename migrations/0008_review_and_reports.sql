-- What a title is sorted by. It is filled in when the records are checked again after this upgrade.
ALTER TABLE records ADD COLUMN filing TEXT NOT NULL DEFAULT '';
-- The revision with which a record last began to wait for review.
ALTER TABLE records ADD COLUMN waiting_from INTEGER NOT NULL DEFAULT 0;

CREATE INDEX revisions_by_author ON revisions (author_id, id) WHERE job_id IS NULL;

-- A collection's figures as each day left them, and as they were when it first had records.
CREATE TABLE figures (
    collection_id INTEGER NOT NULL REFERENCES collections,
    day           TEXT NOT NULL,
    is_day_end    INTEGER NOT NULL CHECK (is_day_end IN (0, 1)),
    counts        TEXT NOT NULL,
    PRIMARY KEY (collection_id, day, is_day_end)
) WITHOUT ROWID;

-- Records that were drawn at random for review. What became of each is read from its history.
CREATE TABLE samples (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    collection_id INTEGER NOT NULL REFERENCES collections,
    made_at       INTEGER NOT NULL,
    revision_id   INTEGER NOT NULL,
    filter        TEXT NOT NULL,
    population    INTEGER NOT NULL,
    records       TEXT NOT NULL
);
