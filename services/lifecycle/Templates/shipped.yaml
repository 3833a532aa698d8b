# Each is stored once, with the rules that pick it, and is the administrators' to change from then on.
lifecycles:
  - name: basic
    description: States alone. Parts and documents move by change notice, promotion request or set state.
    states:
      - key: in-work
        transitions:
          revise: in-work
          set-state: [released, obsolete]
          promote: [released, obsolete]
          lock: under-review
          change: [released, obsolete]
      - key: under-review
        locked: true
        transitions: { set-state: in-work }
      - key: released
        frozen: true
        released: true
        transitions: { revise: in-work, set-state: obsolete, promote: obsolete, change: obsolete }
      - key: obsolete
        frozen: true
        transitions: { revise: in-work }

  - name: reviewed
    kind: advanced
    description: Work is submitted to a gate, where the reviewers sign. Authors cannot approve their own.
    roles:
      reviewer: [group:administrators]
    states:
      - key: in-work
        transitions: { revise: in-work, promote: released, lock: under-review, change: [released, obsolete] }
        gate:
          workflow: gate-review
          permissions: { reviewer: [read, download] }
        signing: { exclude_authors: true }
      - key: under-review
        locked: true
        transitions: { set-state: in-work }
        signing: { exclude_authors: true }
      - key: released
        frozen: true
        released: true
        transitions: { revise: in-work, set-state: obsolete, promote: obsolete, change: obsolete }
      - key: obsolete
        frozen: true
        transitions: { revise: in-work }

  - name: promotion
    kind: advanced
    description: A promotion request.
    roles:
      approver: [group:administrators]
    states:
      - key: open
        transitions: { lock: under-review, set-state: canceled }
      - key: under-review
        locked: true
        workflow: promotion-review
        permissions: { approver: [read, download] }
        transitions: { promote: [approved, rejected], set-state: canceled }
      - { key: approved, frozen: true }
      - { key: rejected, frozen: true }
      - { key: canceled, frozen: true }

  - name: change
    kind: advanced
    description: A change notice.
    roles: &change-roles
      approver: [group:administrators]
      analyst: { maps_to: owner }
      board: [group:administrators]
    states:
      - key: open
        transitions: { set-state: [implementation, canceled], lock: under-review, change: resolved }
      - key: implementation
        transitions: { set-state: [open, canceled], lock: under-review, change: resolved }
      - key: under-review
        locked: true
        workflow: change-review
        permissions: &approvers-read { approver: [read, download] }
        transitions: { set-state: canceled }
      - { key: resolved, frozen: true }
      - { key: canceled, frozen: true }

  - name: change-proposal
    kind: advanced
    description: A problem report or change request. Once accepted, it is resolved with what follows from it.
    roles: *change-roles
    states:
      - key: open
        transitions: { set-state: canceled, lock: under-review, change: resolved }
      - key: under-review
        locked: true
        workflow: proposal-review
        permissions: *approvers-read
        transitions: { promote: implementation, set-state: canceled }
      - key: implementation
        locked: true
        transitions: { set-state: [open, resolved, canceled], change: resolved }
      - { key: resolved, frozen: true }
      - { key: canceled, frozen: true }

  - name: change-task
    kind: advanced
    description: A part of a notice's work. It is resolved with the notice's release.
    roles:
      assignee: { maps_to: owner }
      approver: [group:administrators]
    states:
      - key: open
        transitions: { set-state: canceled, promote: implementation, change: resolved }
      - key: implementation
        workflow: change-task
        permissions: { assignee: [read, download, modify, modify-content] }
        transitions: { set-state: [open, canceled], promote: approved }
      - key: approved
        locked: true
        transitions: { set-state: [open, canceled], change: resolved }
      - { key: resolved, frozen: true }
      - { key: canceled, frozen: true }

  - name: variance
    kind: advanced
    description: A deviation or waiver. It holds while it is approved.
    roles: *change-roles
    states:
      - key: open
        transitions: { set-state: canceled, lock: under-review }
      - key: under-review
        locked: true
        workflow: proposal-review
        permissions: *approvers-read
        transitions: { promote: approved, set-state: canceled }
      - key: approved
        frozen: true
        transitions: { set-state: [resolved, canceled] }
      - { key: resolved, frozen: true }
      - { key: canceled, frozen: true }

lifecycle_rules:
  - { type: part, lifecycle: basic }
  - { type: document, lifecycle: basic }
  - { type: promotion-request, lifecycle: promotion }
  - { type: change-item, lifecycle: change }
  - { type: problem-report, lifecycle: change-proposal }
  - { type: change-request, lifecycle: change-proposal }
  - { type: change-task, lifecycle: change-task }
  - { type: variance, lifecycle: variance }
