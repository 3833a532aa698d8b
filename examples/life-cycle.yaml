# plm apply examples/life-cycle.yaml
# plm create HOUSING-1 --type casting
types:
  - { name: casting, parent: part }

teams:
  - name: foundry
    roles: { reviewer: [group:engineers], lead: [group:administrators] }

lifecycles:
  - name: gated
    kind: advanced
    description: A gate with criteria leads from prototype to production.
    roles:
      designer: { maps_to: owner }
      reviewer: []
      promoter: { maps_to: lead }
    states:
      - key: prototype
        permissions: { designer: [modify, modify-content] }
        transitions: { revise: prototype, promote: released }
        gate:
          criteria:
            stress: The stress analysis is attached
            supplier: A foundry has quoted
          permissions: { promoter: [set-state] }
        signing: { exclude_authors: true }
      - key: released
        frozen: true
        released: true
        transitions: { revise: prototype, set-state: obsolete }
      - { key: obsolete, frozen: true }

lifecycle_rules:
  - { type: casting, lifecycle: gated, team: foundry }
