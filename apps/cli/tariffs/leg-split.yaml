# The rule of Bucchiarone and Congiu's report: each leg's cost is split equally among the seats taken.
# It names no currency, so it fits any run. Set the rate to the run's tariff.costPerKm.
name: Leg split
lines:
  - { name: Share of the legs, add: 1.00, per: km, of: share }
