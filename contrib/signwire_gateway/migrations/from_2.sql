-- Version 2 had no times but the end, no senders and no history.
ALTER TABLE content ADD COLUMN starts REAL;
ALTER TABLE content ADD COLUMN timetable TEXT;
ALTER TABLE content ADD COLUMN sender TEXT;
ALTER TABLE content ADD COLUMN sent REAL;
ALTER TABLE content ADD COLUMN name TEXT;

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

PRAGMA user_version = 3;
