# Every approver must approve. One rejection, or a release that is refused, sends the notice back for rework.
name: change-review
version: 1
nodes:
  - { name: start, kind: start }
  - name: review
    kind: task
    role: approver
    instructions: Approve the change notice, or reject it for rework.
    votes: [approve, reject]
    decisive: [reject]
  - { name: release, kind: action, action: change.release }
  - { name: rework, kind: action, action: change.rework }
  - { name: end, kind: end }
links:
  - { from: start, to: review }
  - { from: review, on: approve, to: release }
  - { from: review, on: reject, to: rework }
  - { from: release, on: done, to: end }
  - { from: release, on: refused, to: rework }
  - { from: rework, to: end }
