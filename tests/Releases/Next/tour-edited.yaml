series:
  - { name: sample, labels: [X1, X2, X3] }
types:
  - { name: casting, parent: part, series: sample }
effectivity_formats:
  - { kind: lot, format: pattern, prefix: L, digits: 4 }
  - { kind: block, remove: true }
teams:
  - { name: foundry, roles: { reviewer: [user:ann, user:bob] } }
lifecycles:
  - { name: spare, states: [{ key: in-work }, { key: obsolete, frozen: true }] }
lifecycle_rules:
  - { type: document, lifecycle: basic }
custom_events:
  - { name: order-confirmed, raised_by: [group:engineers] }
indicators:
  - { name: variance, states: [approved] }
workflows:
  - name: spare
    description: Edited
    nodes: [{ name: start, kind: start }, { name: end, kind: end }]
    links: [{ from: start, to: end }]
