# Distance is charged by the direct route, so nobody pays for a detour made for someone else.
name: Base, distance and time
lines:
  - { name: Base fare, add: 1.50 }
  - { name: Distance, add: 0.80, per: km, of: direct }
  - { name: Time, add: 0.10, per: minute }
  - { name: Shared ride, percent: -25, when: { shared: true } }
  - { name: Night, add: 1.00, when: { hours: '22:00-06:00' } }
  - { name: Minimum fare, atLeast: 3.00 }
  - { name: Up to 10 cents, roundUp: 0.10 }
