organizations: [acme, kith-corp]
groups: [suppliers, kith-board]
users:
  - { name: supplier, organization: acme, groups: [suppliers] }
  - { name: viewer, groups: [viewers] }
  - { name: kith-ann, display_name: Kith Display, email: kith-mail@example.com, organization: kith-corp,
      groups: [kith-board, suppliers] }
  - { name: kith-bob, groups: [engineers] }
domains: [/shared, /kith-lab]
rules:
  - { domain: /shared, principal: group:suppliers, grant: [read, download] }
  # Absolute, since a review would otherwise let its approver read all that it releases.
  - { domain: /kith-lab, principal: user:supplier, absolute_deny: all }
  - { domain: /kith-lab, principal: group:viewers, absolute_deny: all }
types:
  - { name: part, attributes: [{ name: mass, kind: number, unit: g }, { name: finish, kind: text }] }
lifecycles:
  - name: inspected
    kind: advanced
    roles: { inspector: [user:kith-ann] }
    states: [{ key: in-work, permissions: { inspector: [read] } }]
workflows:
  - name: quote
    roles: { buyer: [group:kith-board] }
    variables: { terms: text }
    nodes:
      - { name: start, kind: start }
      - { name: quote, kind: task, role: buyer, variables: [terms] }
      - { name: end, kind: end }
    links: [{ from: start, to: quote }, { from: quote, to: end }]
