-- A gateway's state file of version 2. Every release must open it, so it never changes.
PRAGMA application_id = 1398228823;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE content (
    sign TEXT NOT NULL,
    priority INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    scene TEXT NOT NULL,       -- a digest
    own_values TEXT NOT NULL,  -- JSON
    expires REAL,              -- seconds since 1970
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, turn)
);
INSERT INTO "content" VALUES('gate',0,1,'890f6ac7cb996a15c62efd45bc679c2a0171f46c26108245121c18c4f4c1820c','{"level": "2"}',NULL,1);
INSERT INTO "content" VALUES('gate',90,3,'a68567ee69c613be962695f023f42911cb07a9ee200b0fc214d67b3aedc89357','{}',1800003600.0,1);
INSERT INTO "content" VALUES('łódź/1',0,4,'dcec0a9eaac7dfb2a7dab876026b0f9e9cba33f394be029e98a0dd603574cd55','{}',NULL,1);
INSERT INTO "content" VALUES('logo',0,5,'c0928edf9323bc4b8b3a8836f8e2afbd7f00536ad59d32f61ad635aa285dfc86','{}',NULL,1);
INSERT INTO "content" VALUES('expired',0,6,'01b9501b5c98d71ae65e1b1d4bea8a5d004c67a1b228e4df89d71276cad9ee7b','{}',1799990060.0,1);
INSERT INTO "content" VALUES('removed',0,7,'20502f7bae958bf928956761bc795b8ee68199448d75aa4b851ffdfe267d4a7b','{}',NULL,1);
INSERT INTO "content" VALUES('newer',0,8,'98efa009af61383debd783a35cfc6d582dd0749751b0c85dd92b0a8e1a9b9c90','{}',NULL,1);
INSERT INTO "content" VALUES('newer',0,9,'c99ca19e0e1f79c391148df7027422c28d2e3175a5383d0bce810d3363c38544','{}',NULL,0);
INSERT INTO "content" VALUES('unfit',0,8,'98efa009af61383debd783a35cfc6d582dd0749751b0c85dd92b0a8e1a9b9c90','{}',NULL,1);
INSERT INTO "content" VALUES('unfit',0,10,'a5ccb803978f5c52714c602249b29681f16348c73512b51aaeb3debd6266c5ac','{}',NULL,0);
CREATE TABLE heard (
    id INTEGER PRIMARY KEY,
    topic TEXT NOT NULL,
    digest TEXT NOT NULL,
    priority INTEGER NOT NULL,
    expires REAL,
    UNIQUE (topic, digest)
);
INSERT INTO "heard" VALUES(1,'signwire/north/signs/Gate/content','6b0e7c18b6c902a217925962253b8dcb281db57e4b2feff3c110a213e4f6ef43',90,1800003600.0);
CREATE TABLE scenes (
    digest TEXT PRIMARY KEY,  -- SHA-256 of source
    source TEXT NOT NULL      -- JSON, in the scene schema
);
INSERT INTO "scenes" VALUES('890f6ac7cb996a15c62efd45bc679c2a0171f46c26108245121c18c4f4c1820c','{"text": "L{level} FREE {free}"}');
INSERT INTO "scenes" VALUES('a68567ee69c613be962695f023f42911cb07a9ee200b0fc214d67b3aedc89357','{"text": "FIRE"}');
INSERT INTO "scenes" VALUES('dcec0a9eaac7dfb2a7dab876026b0f9e9cba33f394be029e98a0dd603574cd55','{"text": "{braces}", "template": false}');
INSERT INTO "scenes" VALUES('c0928edf9323bc4b8b3a8836f8e2afbd7f00536ad59d32f61ad635aa285dfc86','{"picture": "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNg+M8AAAICAQB7CYF4AAAAAElFTkSuQmCC"}');
INSERT INTO "scenes" VALUES('01b9501b5c98d71ae65e1b1d4bea8a5d004c67a1b228e4df89d71276cad9ee7b','{"text": "STALE"}');
INSERT INTO "scenes" VALUES('20502f7bae958bf928956761bc795b8ee68199448d75aa4b851ffdfe267d4a7b','{"text": "NOT IN THE FLEET"}');
INSERT INTO "scenes" VALUES('98efa009af61383debd783a35cfc6d582dd0749751b0c85dd92b0a8e1a9b9c90','{"text": "OLD"}');
INSERT INTO "scenes" VALUES('c99ca19e0e1f79c391148df7027422c28d2e3175a5383d0bce810d3363c38544','{"text": "NEW"}');
INSERT INTO "scenes" VALUES('a5ccb803978f5c52714c602249b29681f16348c73512b51aaeb3debd6266c5ac','{"text": "TOO WIDE", "width": 256}');
CREATE TABLE screens (
    sign TEXT PRIMARY KEY  -- case-folded
);
INSERT INTO "screens" VALUES('gate');
INSERT INTO "screens" VALUES('łódź/1');
INSERT INTO "screens" VALUES('logo');
INSERT INTO "screens" VALUES('expired');
INSERT INTO "screens" VALUES('withdrawn');
INSERT INTO "screens" VALUES('removed');
INSERT INTO "screens" VALUES('newer');
INSERT INTO "screens" VALUES('unfit');
CREATE TABLE sign_values (
    sign TEXT NOT NULL,
    name TEXT NOT NULL,
    turn INTEGER NOT NULL,
    value TEXT,  -- NULL for a removal
    proven INTEGER NOT NULL,
    PRIMARY KEY (sign, name, turn)
);
INSERT INTO "sign_values" VALUES('gate','free',2,'11',1);
INSERT INTO "sign_values" VALUES('unset','free',11,'7',1);
INSERT INTO "sign_values" VALUES('unset','free',12,NULL,0);
CREATE INDEX content_by_scene ON content (scene);
COMMIT;
