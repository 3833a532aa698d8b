effectivity_formats:
  - { kind: lot, container: Pumps, remove: true }
  - { kind: serial, context: PUMP-1, format: pattern, remove: true }
  - { kind: msn, context: PUMP-1, format: delegate, address: $hooks, remove: true }
lifecycle_rules:
  - { type: gear, container: Pumps, remove: true }
impact_delegates:
  - { name: erp, remove: true }
change_policies:
  - { type: gear, container: Pumps, remove: true }
