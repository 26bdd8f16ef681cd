-- Times are seconds since 1970, UTC.

CREATE TABLE settings (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) WITHOUT ROWID;

-- Part of every record's public identifier, so that two installations never mint the same one.
INSERT INTO settings VALUES ('tag', lower(hex(randomblob(4))));

CREATE TABLE users (
    id            INTEGER PRIMARY KEY,
    name          TEXT NOT NULL UNIQUE COLLATE NOCASE,
    role          TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    disabled      INTEGER NOT NULL DEFAULT 0,
    -- A JSON list of collection ids, or NULL for all.
    collections   TEXT
);

-- Sign-ins and API tokens. Only the secret's SHA-256 is kept.
CREATE TABLE credentials (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    hash       BLOB NOT NULL UNIQUE,
    user_id    INTEGER NOT NULL REFERENCES users,
    kind       TEXT NOT NULL,
    label      TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    expires_at INTEGER
);

CREATE TABLE profiles (
    id     TEXT PRIMARY KEY,
    source TEXT NOT NULL
);

CREATE TABLE collections (
    id       INTEGER PRIMARY KEY,
    slug     TEXT NOT NULL UNIQUE,
    name     TEXT NOT NULL,
    profile  TEXT NOT NULL,
    settings TEXT NOT NULL DEFAULT '{}',
    -- Rises whenever its rules change; `checked` catches up once every record has been checked again.
    version  INTEGER NOT NULL DEFAULT 1,
    checked  INTEGER NOT NULL DEFAULT 1
);

-- The truth about records. A revision has a body only where it changed the values.
CREATE TABLE revisions (
    id          INTEGER PRIMARY KEY,
    record_id   INTEGER NOT NULL,
    previous_id INTEGER,
    content_id  INTEGER NOT NULL,
    action      TEXT NOT NULL,
    author_id   INTEGER,
    job_id      INTEGER,
    made_at     INTEGER NOT NULL,
    standing    TEXT NOT NULL,
    body        TEXT
);
CREATE INDEX revisions_by_job ON revisions (job_id, record_id) WHERE job_id IS NOT NULL;

-- Each record's latest revision, with what was derived from it.
CREATE TABLE records (
    id            INTEGER PRIMARY KEY,
    collection_id INTEGER NOT NULL,
    source_key    TEXT,
    revision_id   INTEGER NOT NULL,
    parent_id     INTEGER,
    changed_at    INTEGER NOT NULL,
    url_hash      INTEGER,
    url_shared    INTEGER NOT NULL,
    year          INTEGER,
    errors        INTEGER NOT NULL,
    warnings      INTEGER NOT NULL,
    title         TEXT NOT NULL,
    -- Its findings, filled fields and state, one to a line: what it adds to `tallies` and can be filtered by.
    marks         TEXT NOT NULL
);
CREATE INDEX records_by_source ON records (collection_id, source_key) WHERE source_key IS NOT NULL;
CREATE INDEX records_by_url ON records (url_hash) WHERE url_hash IS NOT NULL;
CREATE INDEX records_by_parent ON records (parent_id) WHERE parent_id IS NOT NULL;

-- Folded words, and a hashed token for each mark and value, so that one index serves search and every facet.
CREATE VIRTUAL TABLE search USING fts5 (tokens, content = '', contentless_delete = 1, detail = none, tokenize = ascii);
-- The store merges the index itself, in short transactions; SQLite's own merges would hold up people's saves.
-- With the default `deletemerge`, a batch edit would rewrite the whole index for every tenth of it that changed.
INSERT INTO search (search, rank)
VALUES ('automerge', 0), ('usermerge', 16), ('crisismerge', 500), ('deletemerge', 60), ('hashsize', 16000000);

CREATE TABLE tallies (
    collection_id INTEGER NOT NULL,
    mark          TEXT NOT NULL,
    count         INTEGER NOT NULL,
    PRIMARY KEY (collection_id, mark)
) WITHOUT ROWID;

-- Names, subjects, places and genres in use, for hints.
CREATE TABLE headings (
    kind          TEXT NOT NULL,
    folded        TEXT NOT NULL,
    text          TEXT NOT NULL,
    collection_id INTEGER NOT NULL,
    count         INTEGER NOT NULL,
    vocabulary    TEXT,
    uri           TEXT,
    PRIMARY KEY (kind, folded, text, collection_id)
) WITHOUT ROWID;

-- What harvesters see. A row without content is a deletion, and stays for good.
CREATE TABLE published (
    record_id     INTEGER NOT NULL,
    collection_id INTEGER NOT NULL,
    content_id    INTEGER,
    datestamp     INTEGER NOT NULL,
    -- 0 in a set that the record has left.
    is_current    INTEGER NOT NULL,
    is_page       INTEGER NOT NULL,
    PRIMARY KEY (record_id, collection_id)
) WITHOUT ROWID;
CREATE INDEX published_by_set ON published (collection_id, record_id);

CREATE TABLE activity (
    month         TEXT NOT NULL,
    collection_id INTEGER NOT NULL,
    -- 0 for the command line.
    user_id       INTEGER NOT NULL,
    kind          TEXT NOT NULL,
    count         INTEGER NOT NULL,
    PRIMARY KEY (month, collection_id, user_id, kind)
) WITHOUT ROWID;

CREATE TABLE jobs (
    id            INTEGER PRIMARY KEY,
    collection_id INTEGER,
    kind          TEXT NOT NULL,
    description   TEXT NOT NULL,
    author_id     INTEGER,
    started_at    INTEGER NOT NULL,
    state         TEXT NOT NULL DEFAULT 'running',
    cancel        INTEGER NOT NULL DEFAULT 0,
    progress      TEXT NOT NULL DEFAULT '{}',
    undone        INTEGER NOT NULL DEFAULT 0,
    -- The page to go on to when it ends.
    next_page     TEXT
);
CREATE INDEX jobs_by_collection ON jobs (collection_id, id);

CREATE TABLE job_problems (
    job_id    INTEGER NOT NULL REFERENCES jobs,
    record_id INTEGER,
    place     TEXT NOT NULL,
    cause     TEXT NOT NULL
);
CREATE INDEX job_problems_by_job ON job_problems (job_id);

CREATE TABLE feeds (
    id            INTEGER PRIMARY KEY,
    collection_id INTEGER NOT NULL REFERENCES collections,
    url           TEXT NOT NULL,
    -- Where an unfinished harvest goes on, and the repository's time when it began.
    token         TEXT,
    began         TEXT,
    -- The repository's time when the last whole harvest began.
    since         TEXT,
    UNIQUE (collection_id, url)
);

CREATE TABLE vocabularies (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    -- NULL while it is being loaded, and once it has been replaced.
    name     TEXT UNIQUE,
    is_local INTEGER NOT NULL,
    size     INTEGER NOT NULL DEFAULT 0,
    -- A JSON list of the kinds of field that it gives hints to.
    kinds    TEXT NOT NULL DEFAULT '[]'
);

CREATE TABLE labels (
    id            INTEGER PRIMARY KEY,
    vocabulary_id INTEGER NOT NULL,
    folded        TEXT NOT NULL,
    text          TEXT NOT NULL,
    concept       TEXT NOT NULL,
    is_preferred  INTEGER NOT NULL,
    place         TEXT
);
CREATE INDEX labels_by_text ON labels (vocabulary_id, folded);
CREATE INDEX labels_by_concept ON labels (vocabulary_id, concept) WHERE is_preferred;
CREATE VIRTUAL TABLE label_search USING fts5 (
    tokens, content = '', contentless_delete = 1, detail = none, tokenize = ascii, prefix = '3 4'
);

CREATE TABLE proposals (
    vocabulary_id INTEGER NOT NULL REFERENCES vocabularies,
    text          TEXT NOT NULL,
    proposed_by   TEXT NOT NULL,
    PRIMARY KEY (vocabulary_id, text)
);
