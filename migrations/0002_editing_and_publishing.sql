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

-- A hash of the record as harvesters get it, what its approval kept back, and its place among all changes.
ALTER TABLE published ADD COLUMN digest INTEGER;
ALTER TABLE published ADD COLUMN exposure TEXT;
ALTER TABLE published ADD COLUMN sequence INTEGER NOT NULL DEFAULT 0;
CREATE INDEX published_by_sequence ON published (sequence);

-- While `version` equals this, a row of `published` that has no digest yet was made under the present rules.
ALTER TABLE collections ADD COLUMN migrated_version INTEGER;
UPDATE collections SET migrated_version = version WHERE checked = version;

-- The month, then each `PERSON:KIND` that the record has been counted as in that month's activity.
ALTER TABLE records ADD COLUMN counted TEXT NOT NULL DEFAULT '';

-- Pages used to copy their object's withholding. Now it covers them, and must not outlast it.
UPDATE revisions SET standing = json_remove(standing, '$.withheld') WHERE id IN (
    SELECT page.revision_id FROM records page
    JOIN records object ON object.id = page.parent_id JOIN revisions latest ON latest.id = object.revision_id
    WHERE latest.standing ->> 'withheld');
