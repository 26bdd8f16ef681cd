-- An autosave that the next one has replaced keeps, in place of its body, only how it differs from that one's.
ALTER TABLE revisions ADD COLUMN delta TEXT;

-- Ids that have been given to new records. A record is stored only once something is typed in it.
CREATE TABLE reservations (
    record_id     INTEGER PRIMARY KEY,
    collection_id INTEGER NOT NULL,
    user_id       INTEGER NOT NULL,
    template_id   INTEGER,
    made_at       INTEGER NOT NULL,
    -- The values that it starts with.
    body          TEXT NOT NULL
);

CREATE TABLE templates (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    collection_id INTEGER NOT NULL REFERENCES collections,
    name          TEXT NOT NULL COLLATE NOCASE,
    user_id       INTEGER NOT NULL REFERENCES users,
    body          TEXT NOT NULL,
    UNIQUE (collection_id, name)
);

DELETE FROM headings WHERE count <= 0;
