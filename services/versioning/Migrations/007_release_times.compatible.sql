-- A one-off and another revision are ordered by the time of their release. The stamps of 0.1.0 lack that, and their
-- history has it. Only objects with a one-off need it, since a stamp with no time is earlier than any with one.
-- A stamp is a LifecycleStamp message: field 8 is `effective`, and 17 is `release_time`.

CREATE FUNCTION read_varint(bytes bytea, INOUT place integer, OUT value bigint) LANGUAGE plpgsql AS $$
DECLARE
  shift integer := 0;
BEGIN
  value := 0;
  LOOP
    value := value | ((get_byte(bytes, place) & 127)::bigint << shift);
    shift := shift + 7;
    place := place + 1;
    EXIT WHEN get_byte(bytes, place - 1) < 128;
  END LOOP;
END $$;

CREATE FUNCTION varint(value bigint) RETURNS bytea LANGUAGE plpgsql AS $$
BEGIN
  IF value < 128 THEN
    RETURN set_byte('\x00', 0, value::integer);
  END IF;
  RETURN set_byte('\x00', 0, ((value & 127) | 128)::integer) || varint(value >> 7);
END $$;

-- A stamp has only varints and fields with a length, and leaves out a flag that is false.
CREATE FUNCTION has_field(stamp bytea, wanted integer) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  tag record;
  payload record;
  next_place integer := 0;
BEGIN
  WHILE next_place < length(stamp) LOOP
    tag := read_varint(stamp, next_place);
    IF tag.value >> 3 = wanted THEN
      RETURN true;
    END IF;
    payload := read_varint(stamp, tag.place);
    next_place := payload.place + CASE tag.value & 7 WHEN 2 THEN payload.value ELSE 0 END;
  END LOOP;
  RETURN false;
END $$;

CREATE FUNCTION release_time_field(instant timestamptz) RETURNS bytea LANGUAGE sql AS $$
  SELECT varint(17 << 3 | 2) || varint(length(message)) || message
  FROM (SELECT (extract(epoch FROM instant) * 1000000)::bigint AS micros) AS epoch,
    LATERAL (SELECT varint(1 << 3) || varint(micros / 1000000) || varint(2 << 3) || varint(micros % 1000000 * 1000))
      AS encoded (message)
$$;

WITH stamps AS (
  SELECT h.id, version_id, since, has_field(h.lifecycle, 8) AS is_effective
  FROM lifecycle_history h JOIN versions v ON v.id = version_id
  WHERE v.master_id IN (SELECT master_id FROM versions WHERE one_off_of <> 0)
),
-- A release that was undone and made again counts from the second time.
spells AS (
  SELECT *, count(*) FILTER (WHERE NOT is_effective) OVER (PARTITION BY version_id ORDER BY id) AS spell FROM stamps
),
times AS (
  SELECT id, version_id, min(since) OVER (PARTITION BY version_id, spell) AS released FROM spells WHERE is_effective
),
past AS (
  UPDATE lifecycle_history h SET lifecycle = lifecycle || release_time_field(released)
  FROM times WHERE times.id = h.id AND NOT has_field(lifecycle, 17)
)
UPDATE versions v SET lifecycle = lifecycle || release_time_field(released)
FROM (SELECT version_id, max(released) AS released FROM times GROUP BY version_id) AS latest
WHERE v.id = version_id AND has_field(lifecycle, 8) AND NOT has_field(lifecycle, 17);

DROP FUNCTION release_time_field, has_field, varint, read_varint;
