# Gears that are numbered for themselves, and whose prototypes have numbered revisions until the first release.
series:
  - name: sample
    labels: [X1, X2, X3]

types:
  - name: part
    attributes:
      - { name: mass, kind: number, unit: g }
      - { name: cost, kind: number }
  - name: gear
    parent: part
    numbering: "GEAR-{0000}"
    series: numeric
    series_after: { released: asme }
    attributes:
      - { name: teeth, kind: number, required: true }
      - { name: material, kind: choice, choices: [Steel, Brass, Nylon] }
      - { name: hardened, kind: boolean }
      - { name: inspected, kind: date }
      - { name: finish, kind: text }
  - name: test-report
    parent: document
    series: sample
