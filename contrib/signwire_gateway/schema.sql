-- The state file. A change here needs a new user_version, and a migration from the old one.
PRAGMA application_id = 0x53574757;  -- "SWGW"
PRAGMA user_version = 3;

-- A scene is held once, however many signs show it.
CREATE TABLE scenes (
    digest TEXT PRIMARY KEY,  -- SHA-256 of source
    source TEXT NOT NULL      -- JSON, in the scene schema
);

-- The signs whose screen is cleared when they have no message. Any other is left alone.
CREATE TABLE screens (
    sign TEXT PRIMARY KEY  -- case-folded
);

-- turn orders the rows of this table and the next. Under a row that its sign has not yet shown lie
-- the older ones of its priority or name, which come back if it cannot be.
CREATE TABLE content (
    sign TEXT NOT NULL,
    priority INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    scene TEXT NOT NULL,       -- a digest
    own_values TEXT NOT NULL,  -- JSON
    expires REAL,              -- seconds since 1970
    proven INTEGER NOT NULL,
    starts REAL,
    timetable TEXT,            -- JSON, with days, hours and dates
    sender TEXT,
    sent REAL,
    name TEXT,                 -- If set, the scene is this message of the fleet file.
    PRIMARY KEY (sign, turn)
);
CREATE INDEX content_by_scene ON content (scene);

CREATE TABLE sign_values (
    sign TEXT NOT NULL,
    name TEXT NOT NULL,
    turn INTEGER NOT NULL,
    value TEXT,  -- NULL for a removal
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, name, turn)
);

-- The fleet's history. The fleet says which rows go.
CREATE TABLE history (
    id INTEGER PRIMARY KEY,
    at REAL NOT NULL,
    kind TEXT NOT NULL,
    results TEXT NOT NULL,  -- JSON: a state for each sign
    what TEXT NOT NULL,
    priority INTEGER,
    sender TEXT,
    error TEXT
);

-- MQTT payloads that were acted on: the last of each topic, and earlier ones that have a life.
CREATE TABLE heard (
    id INTEGER PRIMARY KEY,
    topic TEXT NOT NULL,
    digest TEXT NOT NULL,
    priority INTEGER NOT NULL,
    expires REAL,
    UNIQUE (topic, digest)
);
