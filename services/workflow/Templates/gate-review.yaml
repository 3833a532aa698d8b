name: gate-review
description: Every reviewer must approve what is at a gate, which is then promoted. One rejection denies it.
roles: { reviewer: [] }
nodes:
  - { name: start, kind: start }
  - name: review
    kind: task
    role: reviewer
    instructions: Approve the promotion, or reject it for more work.
    votes: [approve, reject]
    decisive: [reject]
    sign: Review at the gate
  - { name: promote, kind: action, action: lifecycle.promote }
  - { name: deny, kind: action, action: lifecycle.deny }
  - { name: tell, kind: notification, to: creator, text: "It was denied. {{ message }}" }
  - { name: promoted, kind: end, result: promoted }
  - { name: denied, kind: end, result: denied }
links:
  - { from: start, to: review }
  - { from: review, on: approve, to: promote }
  - { from: review, on: reject, to: deny }
  - { from: promote, to: promoted }
  - { from: deny, to: tell }
  - { from: tell, to: denied }
