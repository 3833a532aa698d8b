# plm apply examples/workflow.yaml
# plm process start quote BM-1410 --role buyer=ann
# plm raise order-confirmed --object BM-1410 --set order=4711
custom_events:
  - { name: order-confirmed, raised_by: [group:engineers] }

workflows:
  - name: quote
    description: A buyer gets a price. A high one needs an approval, and then the order is awaited.
    started_by: [group:engineers]
    roles: { buyer: [], manager: [group:administrators] }
    variables: { price: number, order: text }
    nodes:
      - { name: start, kind: start }
      - name: quote
        kind: task
        role: buyer
        required: any
        instructions: "Get a price for {{ object.number }}. {{ message }}"
        variables: [price]
        check: price > 0.0
        deadline: 5d
        remind_before: 1d
      - name: cost
        kind: conditional
        cases: [{ when: price > 1000.0, event: high }]
        default: low
      - name: approval
        kind: task
        role: manager
        required: any
        instructions: "Is {{ price }} acceptable?"
        votes: [approve, reject]
      - { name: order, kind: synchronization, event: workflow.custom-order-confirmed, set: { order: event.values.order } }
      - { name: tell, kind: notification, to: creator, text: "Ordered as {{ order }}." }
      - { name: end, kind: end }
    links:
      - { from: start, to: quote }
      - { from: quote, to: cost }
      - { from: cost, on: low, to: order }
      - { from: cost, on: high, to: approval }
      - { from: approval, on: approve, to: order }
      - { from: approval, on: reject, to: quote, loop: true }
      - { from: order, to: tell }
      - { from: tell, to: end }
