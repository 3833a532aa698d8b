#!/usr/bin/env bash
# The main job with curl 7.87 or later.
#
#   PLM_URL=http://127.0.0.1:5080 PLM_TOKEN=... ./main-job.sh [PREFIX]
set -euo pipefail
pump=${1-}PUMP seal=${1-}SEAL ring=${1-}RING notice=${1-}CN

api() { curl --silent --show-error --fail-with-body --header "Authorization: Bearer $PLM_TOKEN" "$PLM_URL/v1/$1" "${@:2}"; }

# With a request id, a write is safe to repeat while a service is unavailable.
write() { api "$1" --url-query "request_id=$(cat /proc/sys/kernel/random/uuid)" --retry 5 "${@:2}" >&2; }
post() { write "$1" --header 'Content-Type: application/json' --data "$2"; }

printf 'parent,number,quantity\n%s,%s,1\n%s,%s,1\n' "$pump" "$seal" "$seal" "$ring" |
  write 'import/import-bom?file_name=pump.csv' --data-binary @-
post lifecycle/set-state '{"objects": [{"number": "'"$pump"'"}], "state": "released", "recursive": true}'
post change/create-change '{"number": "'"$notice"'", "title": "A second ring"}'
post change/add-results '{"change": {"number": "'"$notice"'"}, "objects": [{"number": "'"$seal"'"}],
  "effectivity": {"kind": "EFFECTIVITY_KIND_SERIAL", "context": {"number": "'"$pump"'"}, "ranges": "100-"}}'
post "object/check-out?objects.number=$seal" ''
post structure/edit-lines '{"parent": {"number": "'"$seal"'"},
  "edits": [{"operation": "LINE_OPERATION_SET", "child": {"number": "'"$ring"'"}, "quantity": "2"}]}'
post "object/check-in?objects.number=$seal" ''
post "change/submit-change?change.number=$notice&approvers=admin" ''
post "task/complete-work-item?object.number=$notice&vote=approve" ''

unit=structure.configuration.effectivity
for serial in 99 100; do
  api export/export-bom --get --data "format=FILE_FORMAT_CSV&structure.top.number=$pump" \
    --data "$unit.kind=EFFECTIVITY_KIND_SERIAL&$unit.context.number=$pump&$unit.ranges=$serial"
done
