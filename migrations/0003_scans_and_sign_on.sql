-- What is kept of a scanned file: never the master. A PDF or a sound file has no pictures.
CREATE TABLE scans (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER NOT NULL,
    name      TEXT NOT NULL,
    checksum  TEXT NOT NULL,
    -- The title, creator and caption that the file carries, as a record.
    embedded  TEXT NOT NULL,
    thumbnail BLOB,
    picture   BLOB
);
CREATE INDEX scans_by_record ON scans (record_id);

-- Who each person is at a sign-on provider.
CREATE TABLE identities (
    issuer   TEXT NOT NULL,
    subject  TEXT NOT NULL,
    user_id  INTEGER NOT NULL REFERENCES users,
    -- A claim let them in, and not an administrator, so it decides again at each sign-in.
    by_claim INTEGER NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (issuer, user_id)
) WITHOUT ROWID;

-- Failed sign-ins before this moment no longer count against the person.
ALTER TABLE users ADD COLUMN password_set_at INTEGER NOT NULL DEFAULT 0;

CREATE INDEX first_revisions ON revisions (record_id, made_at) WHERE previous_id IS NULL;

CREATE TABLE grid_columns (
    user_id       INTEGER NOT NULL,
    collection_id INTEGER NOT NULL,
    columns       TEXT NOT NULL,
    PRIMARY KEY (user_id, collection_id)
) WITHOUT ROWID;
