name: promotion-review
description: Every approver must approve a promotion request. One rejection restores all its members.
roles: { approver: [] }
nodes:
  - { name: start, kind: start }
  - name: review
    kind: task
    role: approver
    instructions: Approve the promotion of all the members, or reject it.
    votes: [approve, reject]
    decisive: [reject]
    sign: Review of the promotion
  - { name: promote, kind: action, action: lifecycle.promote-request }
  - { name: restore, kind: action, action: lifecycle.reject-request }
  - { name: tell, kind: notification, to: creator, text: "{{ message }}" }
  - { name: promoted, kind: end, result: promoted }
  - { name: rejected, kind: end, result: rejected }
links:
  - { from: start, to: review }
  - { from: review, on: approve, to: promote }
  - { from: review, on: reject, to: restore }
  - { from: promote, on: done, to: promoted }
  - { from: promote, on: refused, to: restore }
  - { from: restore, to: tell }
  - { from: tell, to: rejected }
