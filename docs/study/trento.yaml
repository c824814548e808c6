# yaml-language-server: $schema=../schemas/scenario.schema.json
# The authors' study. SHUTTLES_DATA is the full path of the folder that holds trento/.
network:
  file: ${SHUTTLES_DATA}/trento/roads.shp
  oneWay: ignore
  speedByLanes: [30, 50, 70]
  # Stands for their traffic lights and 100 other cars.
  speedFactor: 0.5
demand:
  commuters:
    count: 1000
    buildings: ${SHUTTLES_DATA}/trento/buildings.shp
fleet:
  size: 50
  seats: 12
  idle: wander
  sightRadius: 200
policy:
  name: paper
tariff:
  costPerKm: 1
start: '07:15'
