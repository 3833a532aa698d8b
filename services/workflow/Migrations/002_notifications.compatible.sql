-- Another service may tell of an object that has no process. Such a notification names the object itself.
ALTER TABLE notifications
  ALTER COLUMN process_id DROP NOT NULL,
  ADD COLUMN about text;
