name: change
version: 1
types: [change-item]
states:
  - key: open
    transitions: { set-state: [implementation, canceled], lock: under-review, change: resolved }
  - key: implementation
    transitions: { set-state: [open, canceled], lock: under-review, change: resolved }
  - key: under-review
    locked: true
    workflow: change-review
    roles: { approver: [group:administrators] }
    permissions: { approver: [read, download] }
    transitions: { unlock: open, change: resolved }
  - key: resolved
    frozen: true
  - key: canceled
    frozen: true
