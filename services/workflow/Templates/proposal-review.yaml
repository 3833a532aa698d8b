name: proposal-review
description: A report, request or variance is accepted by every approver, or on the full track by the review board.
roles: { approver: [], analyst: [], board: [] }
nodes:
  - { name: start, kind: start }
  - name: track
    kind: conditional
    cases: [{ when: "has(object.attributes.track) && object.attributes.track == 'full'", event: full }]
    default: fast
  - { name: board, kind: sub-process, workflow: review-board }
  - name: review
    kind: task
    role: approver
    instructions: "Accept {{ object.number }} ({{ object.name }}), or reject it for rework."
    votes: [approve, reject]
    decisive: [reject]
    sign: Review of the proposal
  - { name: accept, kind: action, action: lifecycle.promote }
  - { name: rework, kind: action, action: change.rework }
  - { name: tell, kind: notification, to: creator, text: "{{ message }}" }
  - { name: accepted, kind: end, result: accepted }
  - { name: returned, kind: end, result: returned }
links:
  - { from: start, to: track }
  - { from: track, on: fast, to: review }
  - { from: track, on: full, to: board }
  - { from: board, on: approve, to: accept }
  - { from: board, on: reject, to: rework }
  - { from: review, on: approve, to: accept }
  - { from: review, on: reject, to: rework }
  - { from: accept, to: accepted }
  - { from: rework, to: tell }
  - { from: tell, to: returned }
