-- What the rules are told of a collection, and what people have dismissed. Collection 0 is the whole installation.
CREATE TABLE knowledge (
    collection_id INTEGER NOT NULL,
    is_dismissal  INTEGER NOT NULL CHECK (is_dismissal IN (0, 1)),
    topic         TEXT NOT NULL,
    text          TEXT NOT NULL,
    fact          TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (collection_id, is_dismissal, topic, text)
) WITHOUT ROWID;

-- Rises whenever that changes. Unlike `version`, it does not have every record checked again.
ALTER TABLE collections ADD COLUMN knowledge_version INTEGER NOT NULL DEFAULT 0;

-- The hosts that gave no answer at all when a collection's links were checked.
CREATE TABLE silent_hosts (
    collection_id INTEGER NOT NULL REFERENCES collections,
    host          TEXT NOT NULL,
    said          TEXT NOT NULL,
    PRIMARY KEY (collection_id, host)
) WITHOUT ROWID;

-- Hashes of a record's title, date and creator; and of its description and identifier.
ALTER TABLE records ADD COLUMN likeness INTEGER;
ALTER TABLE records ADD COLUMN likeness_detail INTEGER;
CREATE INDEX records_by_likeness ON records (collection_id, likeness, likeness_detail) WHERE likeness IS NOT NULL;
