-- Every change to the six tables after this one raises the revision. The nonce tells apart two histories that reach one
-- revision, as after a restore.
CREATE TABLE policy (
  revision bigint NOT NULL,
  nonce uuid NOT NULL
);
INSERT INTO policy VALUES (0, gen_random_uuid());

CREATE TABLE organizations (name text PRIMARY KEY);

CREATE TABLE users (
  name text PRIMARY KEY,
  display_name text NOT NULL,
  email text NOT NULL,
  organization text NOT NULL,
  disabled boolean NOT NULL
);

CREATE TABLE groups (name text PRIMARY KEY);

CREATE TABLE memberships (
  group_name text REFERENCES groups ON DELETE CASCADE,
  member text,
  PRIMARY KEY (group_name, member)
);

CREATE TABLE domains (
  id bigint PRIMARY KEY,
  parent_id bigint REFERENCES domains,
  name text NOT NULL
);
INSERT INTO domains VALUES (1, NULL, '');

-- An empty type or state means any. Permissions are names joined by commas, so that `all` covers later ones too.
CREATE TABLE rules (
  domain_id bigint REFERENCES domains,
  type text,
  state text,
  principal text,
  granted text NOT NULL,
  denied text NOT NULL,
  absolutely_denied text NOT NULL,
  PRIMARY KEY (domain_id, type, state, principal)
);

-- An entry with a phase counts only while the version's stamp names that phase.
CREATE TABLE ad_hoc_entries (
  object_id bigint,
  principal text,
  owner_key text,
  owner_id text,
  phase text,
  permission text,
  PRIMARY KEY (object_id, principal, owner_key, owner_id, phase, permission)
);
CREATE INDEX ON ad_hoc_entries (principal, permission);

CREATE TABLE signing_keys (
  id text PRIMARY KEY,
  sequence bigint GENERATED ALWAYS AS IDENTITY,
  sealed_key bytea NOT NULL
);

-- An API token is known by its hash, and a session by its signature.
CREATE TABLE tokens (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  user_name text NOT NULL REFERENCES users,
  kind text NOT NULL,
  hash bytea UNIQUE,
  key_id text REFERENCES signing_keys ON DELETE CASCADE,
  label text NOT NULL,
  read_only boolean NOT NULL,
  create_time timestamptz NOT NULL,
  expire_time timestamptz,
  revoked boolean NOT NULL DEFAULT false
);
CREATE INDEX ON tokens (user_name);

CREATE TABLE passwords (
  user_name text PRIMARY KEY REFERENCES users,
  hash text NOT NULL
);

-- Names that belong to nobody are counted too, so that the limit does not tell which exist.
CREATE TABLE sign_in_attempts (
  name_hash bytea PRIMARY KEY,
  window_start timestamptz NOT NULL,
  attempts integer NOT NULL
);
CREATE INDEX ON sign_in_attempts (window_start);

CREATE TABLE external_identities (
  issuer text,
  subject text,
  user_name text NOT NULL UNIQUE REFERENCES users,
  claimed_groups text[] NOT NULL,
  PRIMARY KEY (issuer, subject)
);
CREATE INDEX ON ad_hoc_entries (owner_key, owner_id);
