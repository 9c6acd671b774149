# A transform that builds a GeoJSON point from two cells.
#
#   csv-intake load places.csv && csv-intake serve
#   { places { nodes { name feature } } }

datasets:
  places:
    key: [name]
    columns: [name, { name: feature, type: json }]

providers:
  default:
    name: Gazetteer
    columns: [name, latitude, longitude]
    transform: ./to-feature.mjs
