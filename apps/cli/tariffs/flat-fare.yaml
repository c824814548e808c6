# One price a head. Concessions go by the record's column "concession"; a run without it pays in full.
name: Flat fare with concessions
ifMissing: { concession: none }
lines:
  - { name: Fare, add: 2.00, per: person }
  - { name: Half fare, percent: -50, when: { column: { concession: [child, student, senior] } } }
  - { name: Free pass, set: 0, when: { column: { concession: pass } } }
