# Lets a supplier see released pump parts and nothing else, and lets the lead engineers release them.
organizations: [castings-ltd]

users:
  - name: lead
    display_name: Lead engineer
    groups: [engineers, pump-leads]
  - name: foundry
    organization: castings-ltd

groups:
  - name: pump-leads
  - name: suppliers
    members: [org:castings-ltd]

domains:
  - /products/pumps

rules:
  - domain: /products/pumps
    principal: group:pump-leads
    grant: [set-state, change-permissions]
  - domain: /products/pumps
    type: part
    state: released
    principal: group:suppliers
    grant: [read, download]
  - domain: /
    state: in-work
    principal: group:suppliers
    absolute_deny: [all]
