# Rules gather from all ancestors, supertypes and "any state". Each answer is: user, permission, object, yes or no,
# and the step of the order of precedence that decides (8 when nothing does).
policy: |
  groups: [~analysts]
  users:
    - { name: ~ana, groups: [~analysts] }
    - ~bob
  domains: [/~top/parts/deep, /~top/other]
  rules:
    - { domain: /~top, state: in-work, principal: group:~analysts, grant: read }
    - { domain: /~top/parts, type: document, state: in-work, principal: group:~analysts, grant: modify }
    - { domain: /~top/parts, type: change-item, principal: user:~bob, grant: all }
    - { domain: /~top/other, principal: user:~bob, grant: download }
objects:
  - { number: Report, type: document, domain: /~top/parts }
  - { number: DeepReport, type: document, domain: /~top/parts/deep }
  - { number: ReleasedReport, type: document, domain: /~top/parts, state: released }
  - { number: OtherReport, type: document, domain: /~top/other }
  - { number: Gear, domain: /~top/parts }
  - { number: Notice, type: change-notice, domain: /~top/parts/deep }
answers:
  - ana read Report yes 7
  - ana modify Report yes 7
  - ana download Report no 8
  - ana modify DeepReport yes 7
  - ana read ReleasedReport no 8
  - ana modify ReleasedReport no 8
  - ana read OtherReport yes 7
  - ana modify OtherReport no 8
  - ana modify Gear no 8
  - ana read Notice no 8
  - bob read Notice yes 5
  - bob administer Notice yes 5
  - bob read Gear no 8
  - bob download OtherReport yes 5
  - bob read OtherReport no 8
