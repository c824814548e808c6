# yaml-language-server: $schema=../schemas/scenario.schema.json
# Recorded requests on the study's roads. SHUTTLES_DATA is the full path of the folder that holds trento-graph/.
network:
  file: ${SHUTTLES_DATA}/trento-graph
demand:
  file: ${SHUTTLES_DATA}/trento-graph/demand-1000.csv
fleet:
  size: 50
  seats: 12
  idle: park
  dwell: 10
policy:
  name: fair
  maxDetour: 1.4
