# The metered fare (fare_amount) of yellow and green taxis, without surcharges, tolls and tips.
# After the initial charge, the meter added 0.50 for each fifth of a mile above 12 mph, or for each minute below.
# The records do not say which minutes were slow, so that line is a range. The tolerance is one tick of the meter.
name: New York taxi meter, 2019 and 2020
currency: USD
tolerance: 0.50
covers: { column: { RatecodeID: [1, 2] } }
lines:
  - { name: Initial charge, add: 2.50 }
  - { name: Distance, add: 2.50, per: mile }
  - { name: Slow traffic, add: [0, 0.50], per: minute }
  - { name: JFK flat fare, set: 52, when: { column: { RatecodeID: 2 } } }
