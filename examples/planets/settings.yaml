# One feed with three kinds of record, each saying what to do: Insert, Update, Merge (upsert) or Delete.
#
#   csv-intake load monday.csv && csv-intake load tuesday.csv && csv-intake serve
#   { planets { nodes { name km moons { name craters { name km } } } } }

datasets:
  planets:
    key: [name]
    columns: [name, { name: km, type: integer }]
    populate: [[Earth, 12742]]
  moons:
    parent: planets
    key: [planet, name]
    columns: [planet, name, { name: km, type: integer }]
  craters:
    parent: moons
    key: [planet, moon, name]
    columns: [planet, moon, name, { name: km, type: integer }]

providers:
  default:
    name: Observatory
    records:
      - dataset: planets
        when: csv[0] == 'planet'
        actions: &actions
          insert: csv[1] == 'I'
          update: csv[1] == 'U'
          upsert: csv[1] == 'M'
          delete: csv[1] == 'D'
        values: { name: "csv[2]", km: "csv[3]" }
      - dataset: moons
        when: csv[0] == 'moon'
        actions: *actions
        values: { planet: "csv[2]", name: "csv[3]", km: "csv[4]" }
      - dataset: craters
        when: csv[0] == 'crater'
        actions: *actions
        values: { planet: "csv[2]", moon: "csv[3]", name: "csv[4]", km: "csv[5]" }
