policy: |
  groups: [~team]
  users:
    - { name: ~ana, groups: [~team] }
    - { name: ~bob, groups: [~team] }
  domains: [/~a, /~b, /~c/parts, /~d, /~e]
  rules:
    - { domain: /~a, principal: group:~team, deny: modify }
    - { domain: /~a, principal: user:~ana, grant: modify }
    - { domain: /~b, principal: group:~team, grant: modify }
    - { domain: /~b, principal: user:~ana, deny: modify }
    - { domain: /~c, principal: group:~team, deny: read }
    - { domain: /~c/parts, principal: group:~team, grant: read }
    - { domain: /~d, principal: group:~team, absolute_deny: delete }
    - { domain: /~d, principal: owner, grant: delete }
    - { domain: /~e, principal: owner, grant: read }
    - { domain: /~e, principal: user:~ana, grant: [read, revise], deny: all }
objects:
  - { number: A, domain: /~a }
  - { number: B, domain: /~b }
  - { number: C, domain: /~c/parts }
  - { number: D, domain: /~d, owner: ana, entries: [user:~ana delete] }
  - { number: Owned, domain: /~e, owner: ana }
  - { number: Granted, domain: /~e, entries: [group:~team read] }
answers:
  - ana modify A yes 5
  - bob modify A no 6
  - ana modify B no 4
  - bob modify B yes 7
  - ana read C no 6
  - ana delete D no 1
  - ana read Owned yes 3
  - bob read Owned no 8
  - ana revise Owned no 4
  - ana read Granted yes 2
  - bob read Granted yes 2
