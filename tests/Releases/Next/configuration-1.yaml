# Uses every key that plm apply takes, but for `remove`.
organizations: [castings]
users:
  - ann
  - { name: bob, display_name: Bob, email: bob@example.com, organization: castings, disabled: true, groups: [quality] }
groups:
  - quality
  - { name: suppliers, members: [org:castings, user:ann] }
domains: [/products/pumps]
rules:
  - domain: /products/pumps
    type: part
    state: released
    principal: group:suppliers
    grant: [read, download]
    deny: [revise]
    absolute_deny: [delete]

series:
  - { name: sample, labels: [X1, X2] }
types:
  - name: gear
    parent: part
    numbering: "GEAR-{0000}"
    series: sample
    series_after: { released: asme }
    attributes:
      - { name: mass, kind: number, unit: g, required: true }
      - { name: material, kind: choice, choices: [Steel, Brass] }
      - { name: hardened, kind: boolean }
      - { name: inspected, kind: date }
      - { name: finish, kind: text }
  - { name: urgent-notice, parent: change-notice }
  - { name: safety-notice, parent: urgent-notice }

effectivity_formats:
  - { kind: serial, context: PUMP-1, format: pattern, prefix: SN-, digits: 4, suffix: X }
  - { kind: lot, container: Pumps, format: year-week }
  - { kind: block, context: PUMP-1, format: alphabetic }
  - { kind: block, container: Pumps, format: pattern, prefix: B }
  - { kind: msn, context: PUMP-1, format: delegate, address: $hooks, arithmetic: false }
  - { kind: msn, container: Pumps, format: delegate, address: $hooks }
  - { kind: serial, format: integer }

teams:
  - { name: foundry, roles: { reviewer: [group:quality], lead: [user:ann] } }
container_teams:
  - { container: Pumps, roles: { reviewer: [user:ann] } }
lifecycles:
  - name: gated
    kind: advanced
    description: Has a gate
    roles:
      designer: { maps_to: owner }
      reviewer: [group:quality]
      promoter: { members: [user:ann], maps_to: lead }
    states:
      - key: prototype
        roles: { tester: [user:ann] }
        permissions: { designer: [modify] }
        workflow: inner
        transitions: { revise: prototype, promote: released, lock: held, change: released, set-state: [obsolete] }
        gate:
          workflow: gate-review
          criteria: { stress: Analysed }
          permissions: { promoter: [set-state] }
        signing: { reauthenticate: true, exclude_authors: true }
      - { key: held, locked: true }
      - { key: released, frozen: true, released: true, series: numeric }
      - { key: obsolete, frozen: true }
  - { name: plain, kind: basic, states: [{ key: in-work }] }
lifecycle_rules:
  - { type: gear, container: Pumps, lifecycle: gated, team: foundry }

indicators:
  - { name: variance, states: [approved, resolved], delegate: $hooks, events: [versioning.checked-in.part] }
baseline_impacts:
  - name: lot
    supports: [urgent-notice]
    except: [safety-notice]
    default_intent: add
    intents: [add, none, remove]
  - { name: managed, default_intent: replace, intents: [replace, add-or-replace-latest] }
impact_delegates:
  - { name: erp, order: 3, address: $hooks, supports: [change-notice], except: [urgent-notice] }
  - name: orders
    address: $hooks
    supports: [urgent-notice]
    impacted: document
    one_at_a_time: true
    default_intent: replace
    intents: [replace, remove]
duplicate_links: { delegate: $hooks }
change_policies:
  - { type: gear, container: Pumps, track: full, require_notice: true, refuse: [reaches-no-unit] }

actions:
  - { name: order, address: $hooks, deadline: 2m, events: [rejected] }
custom_events:
  - { name: confirmed, raised_by: [group:engineers] }
workflows:
  - name: inner
    variables: { given: number }
    nodes: [{ name: start, kind: start }, { name: end, kind: end }]
    links: [{ from: start, to: end }]
  - name: outer
    description: Has every kind of node
    started_by: [group:engineers]
    dedicated_queues: true
    roles: { buyer: [user:ann], manager: [group:administrators] }
    variables:
      price: { type: number, default: 1.5 }
      count: integer
      note: text
      urgent: boolean
      due: time
    after: 1s
    on_error: abort
    default: done
    deadline: 9w
    remind_before: 1w
    remind_after: 1w
    notify: [manager]
    overdue: notify
    nodes:
      - { name: start, kind: start, after: 1s }
      - name: ask
        kind: task
        after: 15m
        on_error: incident
        default: approve
        deadline: 5d
        remind_before: [1d]
        remind_after: [4h]
        notify: [manager]
        overdue: reassign
        reassign_to: manager
        role: buyer
        instructions: "Price {{ object.number }}"
        votes: [approve, reject]
        required: any
        tally: plurality
        decisive: [reject]
        variables: [price]
        check: price > 0.0
        permissions: [read, modify]
        sign: Approval
        several_votes: true
        close_early: true
      - name: block
        kind: block
        after: 1s
        on_error: abort
        default: done
        deadline: 2d
        remind_before: 1d
        remind_after: 1d
        notify: [manager]
        overdue: skip
        nodes: [{ name: start, kind: start }, { name: end, kind: end, after: 1s, result: done }]
        links: [{ from: start, to: end }]
      - name: sub
        kind: sub-process
        after: 1s
        on_error: abort
        default: done
        deadline: 2d
        remind_before: 1d
        remind_after: 1d
        notify: [manager]
        overdue: complete
        workflow: inner
        inputs: { given: price }
        outputs: { price: given }
      - name: order
        kind: action
        after: 1s
        on_error: abort
        default: done
        deadline: 2d
        remind_before: 1d
        remind_after: 1d
        notify: [manager]
        overdue: skip
        action: order
        arguments: { part: "{{ object.number }}" }
        attempts: 3
      - name: confirmation
        kind: synchronization
        after: 1s
        on_error: abort
        default: done
        deadline: 2d
        remind_before: 1d
        remind_after: 1d
        notify: [manager]
        overdue: skip
        event: workflow.custom-confirmed
        of: type:part
        set: { note: event.values.note }
      - { name: poll, kind: synchronization, until: urgent, every: 1h }
      - { name: pause, kind: timer, on_error: abort, wait: 4h }
      - { name: count, kind: expression, after: 1s, on_error: abort, set: { count: count + 1 } }
      - { name: tell, kind: notification, after: 1s, on_error: abort, to: [creator], text: Ordered }
      - { name: rest, kind: ground }
      - { name: either, kind: or, after: 1s, withdraw: true }
      - { name: enough, kind: threshold, after: 1s, count: 1, withdraw: true }
      - { name: both, kind: and }
      - name: cost
        kind: conditional
        after: 1s
        on_error: abort
        cases: [{ when: price > 1000.0, event: high }]
        default: low
      - { name: end, kind: end }
    links:
      - { from: start, to: ask }
      - { from: ask, on: [approve, reject], to: block }
      - { from: block, to: sub }
      - { from: sub, to: order }
      - { from: order, on: [done, rejected], to: confirmation }
      - { from: confirmation, to: poll }
      - { from: confirmation, to: pause }
      - { from: poll, to: either }
      - { from: pause, to: either }
      - { from: either, to: count }
      - { from: either, to: tell }
      - { from: tell, to: rest }
      - { from: count, to: enough }
      - { from: enough, to: both }
      - { from: both, to: cost }
      - { from: cost, on: high, to: ask, loop: true }
      - { from: cost, on: low, to: end }
