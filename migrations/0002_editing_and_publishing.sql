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

-- Each collection's short values, and how many records have each. `manner` holds what else decides a value's field.
CREATE TABLE counted_values (
    collection_id INTEGER NOT NULL,
    term          TEXT NOT NULL,
    text          TEXT NOT NULL,
    manner        TEXT NOT NULL,
    count         INTEGER NOT NULL,
    PRIMARY KEY (collection_id, term, text, manner)
) WITHOUT ROWID;
INSERT INTO counted_values
SELECT r.collection_id, v.value ->> 'term', v.value ->> 'text',
    '0' || (v.value ->> 'uri' IS NOT NULL) || coalesce(v.value ->> 'vocabulary', '') || '|' || coalesce(v.value ->> 'field', ''),
    count(DISTINCT r.id)
FROM records r
JOIN revisions latest ON latest.id = r.revision_id JOIN revisions content ON content.id = latest.content_id,
    json_each(content.body, '$.values') v
WHERE NOT coalesce(latest.standing ->> 'deleted', 0) AND length(CAST(v.value ->> 'text' AS BLOB)) <= 2000
    AND lower(v.value ->> 'term') NOT IN ('description', 'abstract', 'tableofcontents', 'identifier',
        'bibliographiccitation', 'thumbnail', 'local:transcript', 'local:transcription')
GROUP BY 1, 2, 3, 4;

-- Imported sheets as they came, so that they can be written again with the corrections in them.
CREATE TABLE source_sheets (
    id            INTEGER PRIMARY KEY,
    collection_id INTEGER NOT NULL,
    name          TEXT NOT NULL,
    layout        TEXT NOT NULL
);
CREATE TABLE source_rows (
    record_id INTEGER PRIMARY KEY,
    sheet_id  INTEGER NOT NULL,
    number    INTEGER NOT NULL,
    -- Of its cells alone, whatever their columns were matched to.
    hash      INTEGER NOT NULL,
    cells     TEXT NOT NULL
);
CREATE INDEX source_rows_by_hash ON source_rows (hash);
