-- Version 1 had one row for each priority and name, and a row with no scene for a withdrawal.
CREATE TABLE screens (sign TEXT PRIMARY KEY);
INSERT INTO screens SELECT DISTINCT sign FROM content;

ALTER TABLE content RENAME TO old_content;
CREATE TABLE content (
    sign TEXT NOT NULL,
    priority INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    scene TEXT NOT NULL,
    own_values TEXT NOT NULL,
    expires REAL,
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, turn)
);
INSERT INTO content SELECT *, 1 FROM old_content WHERE scene IS NOT NULL;
DROP TABLE old_content;
CREATE INDEX content_by_scene ON content (scene);

ALTER TABLE sign_values RENAME TO old_values;
CREATE TABLE sign_values (
    sign TEXT NOT NULL,
    name TEXT NOT NULL,
    turn INTEGER NOT NULL,
    value TEXT,
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, name, turn)
);
INSERT INTO sign_values SELECT *, 1 FROM old_values;
DROP TABLE old_values;

PRAGMA user_version = 2;
