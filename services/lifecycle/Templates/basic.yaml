name: basic
version: 1
types: [part, document]
states:
  - key: in-work
    transitions: { revise: in-work, set-state: [released, obsolete], lock: under-review, change: released }
  - key: under-review
    locked: true
    permissions: { approver: [read, download] }
    transitions: { set-state: in-work, unlock: in-work, change: released }
  - key: released
    frozen: true
    released: true
    transitions: { revise: in-work, set-state: obsolete }
  - key: obsolete
    frozen: true
    transitions: { revise: in-work }
