-- A state file of version 3: a message that waits, a named one, and a history.
PRAGMA application_id = 0x53574757;
PRAGMA user_version = 3;
CREATE TABLE scenes (
    digest TEXT PRIMARY KEY,
    source TEXT NOT NULL
);
CREATE TABLE screens (
    sign TEXT PRIMARY KEY
);
CREATE TABLE content (
    sign TEXT NOT NULL,
    priority INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    scene TEXT NOT NULL,
    own_values TEXT NOT NULL,
    expires REAL,
    proven INTEGER NOT NULL,
    starts REAL,
    timetable TEXT,
    sender TEXT,
    sent REAL,
    name TEXT,
    PRIMARY KEY (sign, turn)
);
CREATE INDEX content_by_scene ON content (scene);
CREATE TABLE sign_values (
    sign TEXT NOT NULL,
    name TEXT NOT NULL,
    turn INTEGER NOT NULL,
    value TEXT,
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, name, turn)
);
CREATE TABLE history (
    id INTEGER PRIMARY KEY,
    at REAL NOT NULL,
    kind TEXT NOT NULL,
    results TEXT NOT NULL,
    what TEXT NOT NULL,
    priority INTEGER,
    sender TEXT,
    error TEXT
);
CREATE TABLE heard (
    id INTEGER PRIMARY KEY,
    topic TEXT NOT NULL,
    digest TEXT NOT NULL,
    priority INTEGER NOT NULL,
    expires REAL,
    UNIQUE (topic, digest)
);
INSERT INTO scenes VALUES ('78036cb6bc28358b8cf4713ed8f8e96683c564d8d63721b3b3602088a54cf3e5', '{"text": "LATER"}');
INSERT INTO scenes VALUES ('9c22b35629c472bdb65bfc090cf590f610b9bac43ff32a345000eb7b96831533', '{"message": "closed"}');
INSERT INTO screens VALUES ('gate');
INSERT INTO content VALUES ('gate', 0, 1, '9c22b35629c472bdb65bfc090cf590f610b9bac43ff32a345000eb7b96831533', '{}', NULL, 1, NULL, NULL, 'desk', 1799999000.0, 'closed');
INSERT INTO content VALUES ('gate', 5, 2, '78036cb6bc28358b8cf4713ed8f8e96683c564d8d63721b3b3602088a54cf3e5', '{}', NULL, 0, 1800086400.0, '{"days": "mon-fri"}', 'desk', 1799999500.0, NULL);
INSERT INTO history VALUES (7, 1799999500.0, 'show', '{"gate": "scheduled"}', 'LATER', 5, 'desk', NULL);
