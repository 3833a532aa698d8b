series:
  - { name: sample, labels: [X1, X2] }
types:
  - { name: part, attributes: [{ name: mass, kind: number, unit: g }] }
  - { name: casting, parent: part }
  - { name: mistake, parent: part }
effectivity_formats:
  - { kind: lot, format: pattern, prefix: L, digits: 3 }
  - { kind: block, format: alphabetic }
teams:
  - { name: foundry, roles: { reviewer: [user:bob] } }
lifecycles:
  - name: gated
    kind: advanced
    roles: { reviewer: [], promoter: [user:admin] }
    states:
      - key: prototype
        permissions: { reviewer: [modify] }
        transitions: { promote: released }
        gate: { criteria: { stress: Analysed } }
      - { key: released, frozen: true, released: true }
  - { name: spare, states: [{ key: in-work }] }
lifecycle_rules:
  - { type: casting, lifecycle: gated }
  - { type: document, lifecycle: spare }
custom_events:
  - { name: order-confirmed }
indicators:
  - { name: variance, states: [approved, resolved] }
impact_delegates:
  - { name: orders, address: "http://unused.invalid", impacted: document }
workflows:
  - name: quote
    roles: { buyer: [] }
    variables: { price: number, order: text }
    nodes:
      - { name: start, kind: start }
      - { name: quote, kind: task, role: buyer, required: any, variables: [price], deadline: 5d }
      - { name: order, kind: synchronization, event: workflow.custom-order-confirmed, set: { order: event.values.order } }
      - { name: tell, kind: notification, to: creator, text: Ordered. }
      - { name: end, kind: end }
    links:
      - { from: start, to: quote }
      - { from: quote, to: order }
      - { from: order, to: tell }
      - { from: tell, to: end }
  - name: trouble
    roles: { empty: [], late: [user:bob] }
    nodes:
      - { name: start, kind: start }
      - { name: nobody, kind: task, role: empty }
      - { name: late, kind: task, role: late, deadline: now }
      - { name: both, kind: and }
      - { name: end, kind: end }
    links:
      - { from: start, to: nobody }
      - { from: start, to: late }
      - { from: nobody, to: both }
      - { from: late, to: both }
      - { from: both, to: end }
  - name: spare
    nodes: [{ name: start, kind: start }, { name: end, kind: end }]
    links: [{ from: start, to: end }]
