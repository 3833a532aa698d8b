name: change-review
description: >-
  Every approver must approve a notice, which is then released. On the full track the review board decides first.
  A rejection, or a release that is refused, sends it back to whoever submitted it.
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
    instructions: Approve the change notice, or reject it for rework.
    votes: [approve, reject]
    decisive: [reject]
    sign: Review of the change
  - { name: release, kind: action, action: change.release }
  - { name: rework, kind: action, action: change.rework }
  - { name: tell, kind: notification, to: creator, text: "{{ message }}" }
  - { name: released, kind: end, result: released }
  - { name: returned, kind: end, result: returned }
links:
  - { from: start, to: track }
  - { from: track, on: fast, to: review }
  - { from: track, on: full, to: board }
  - { from: board, on: approve, to: review }
  - { from: board, on: reject, to: rework }
  - { from: review, on: approve, to: release }
  - { from: review, on: reject, to: rework }
  - { from: release, on: done, to: released }
  - { from: release, on: refused, to: rework }
  - { from: rework, to: tell }
  - { from: tell, to: returned }
