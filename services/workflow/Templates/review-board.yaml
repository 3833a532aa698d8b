name: review-board
description: An analyst sets out the impact, and then more than half of the board must approve.
roles: { analyst: [], board: [] }
nodes:
  - { name: start, kind: start }
  - name: analysis
    kind: task
    role: analyst
    required: any
    instructions: Look at the impact of the change, and sum it up for the board in your comment.
  - name: vote
    kind: task
    role: board
    instructions: "Approve or reject the change. {{ message }}"
    votes: [approve, reject]
    tally: 51%
    default: reject
    sign: Decision of the review board
  - { name: approved, kind: end, result: approve }
  - { name: rejected, kind: end, result: reject }
links:
  - { from: start, to: analysis }
  - { from: analysis, to: vote }
  - { from: vote, on: approve, to: approved }
  - { from: vote, on: reject, to: rejected }
