policy: |
  organizations: [~acme]
  groups:
    - { name: ~staff, members: [group:~design] }
    - { name: ~design, members: [group:~pumps] }
    - ~pumps
    - { name: ~suppliers, members: [org:~acme] }
  users:
    - { name: ~ana, groups: [~pumps] }
    - { name: ~bob, organization: ~acme }
    - { name: ~cy, groups: [~pumps], disabled: true }
  domains: [/~open, /~inside, /~shared]
  rules:
    - { domain: /~open, principal: everyone, grant: read }
    - { domain: /~open, principal: org:~acme, grant: download }
    - { domain: /~inside, principal: everyone, grant: read }
    - { domain: /~inside, principal: everyone-except:group:~staff, absolute_deny: [read, administer] }
    - { domain: /~shared, principal: group:~suppliers, grant: read }
    - { domain: /~shared, principal: everyone-except:user:~bob, grant: revise }
objects:
  - { number: Open, domain: /~open }
  - { number: Inside, domain: /~inside, entries: [user:~bob read] }
  - { number: Shared, domain: /~shared }
answers:
  - ana read Open yes 7
  - cy read Open no 8
  - bob download Open yes 7
  - ana download Open no 8
  - ana read Inside yes 7
  - bob read Inside no 1
  - bob read Shared yes 7
  - ana read Shared no 8
  - ana revise Shared yes 7
  - bob revise Shared no 8
