# The policy of a new system. It is applied once, and is the administrators' to change from then on.
users:
  - name: admin
    groups: [administrators]
groups:
  - name: administrators
  - name: engineers
  - name: viewers
rules:
  - domain: /
    principal: group:administrators
    grant: [all]
  - domain: /
    principal: group:viewers
    grant: [read, download]
  - domain: /
    principal: group:engineers
    grant: [read, download, create, create-by-move, revise, new-view-version]
  - domain: /
    type: folder
    principal: group:engineers
    grant: [modify-identity, delete]
  - domain: /
    state: in-work
    principal: group:engineers
    grant: [modify, modify-content, modify-identity, delete]
  - domain: /
    type: change-item
    state: open
    principal: group:engineers
    grant: [modify, modify-content]
