-- What an import or a line's edit has made the drafts of a notice, until change has linked it. The body is an
-- UnlinkedResults message. The notice is locked when a row is added, so its rows commit in the order of their ids.
CREATE TABLE unlinked_results (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  notice_id bigint NOT NULL,
  item_id bigint NOT NULL,
  body bytea NOT NULL
);
