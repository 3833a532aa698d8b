name: change-task
description: An assignee does a task's work, and an approver checks it, until it passes.
roles: { assignee: [], approver: [] }
nodes:
  - { name: start, kind: start }
  - name: work
    kind: task
    role: assignee
    required: any
    instructions: "Do the work of {{ object.number }} ({{ object.name }}). {{ message }}"
  - name: check
    kind: task
    role: approver
    required: any
    instructions: Approve the work, or reject it for rework.
    votes: [approve, reject]
  - { name: finish, kind: action, action: lifecycle.promote }
  - { name: end, kind: end }
links:
  - { from: start, to: work }
  - { from: work, to: check }
  - { from: check, on: approve, to: finish }
  - { from: check, on: reject, to: work, loop: true }
  - { from: finish, to: end }
