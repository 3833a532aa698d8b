#!/bin/sh
# Gives each service a role that owns its schema and can reach no other. Run it once, with libpq's variables naming
# the database and a role that may create roles, and with PLM_PASSWORD_access and so on set.
set -eu
export PGUSER="${PGUSER:-$POSTGRES_USER}" PGDATABASE="${PGDATABASE:-$POSTGRES_DB}"

psql --quiet --no-psqlrc --set ON_ERROR_STOP=1 --command 'CREATE EXTENSION IF NOT EXISTS pg_trgm SCHEMA public'
for service in access versioning effectivity lifecycle workflow change; do
  psql --quiet --no-psqlrc --set ON_ERROR_STOP=1 --single-transaction --file - <<SQL
\getenv password PLM_PASSWORD_$service
CREATE ROLE plm_$service LOGIN PASSWORD :'password';
GRANT plm_$service TO CURRENT_USER;
CREATE SCHEMA $service AUTHORIZATION plm_$service;
SQL
done
