# yaml-language-server: $schema=../../../docs/schemas/scenario.schema.json
# The bundled example: a morning in a generated town.
network:
  town: 1
demand:
  commuters:
    count: 600
fleet:
  size: 30
