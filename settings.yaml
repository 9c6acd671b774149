# yaml-language-server: $schema=./settings.schema.json
# Every key is described in docs/settings.md.

datasets:
  vehicles:
    # Add `key: [VIN]` to refuse repeated vehicles, and to upsert and delete.
    columns:
      - UUID # a bare name is optional text
      - { name: VIN, aliases: [VIN (alphanumerical vehicle id), Chassis Number, Vehicle ID] }
      - { name: Make, aliases: [Brand] }
      - Model
      - { name: Mileage, type: integer, min: 0, aliases: [Odometer] }
      - { name: Year, type: integer }
      - { name: Price, type: decimal }
      - { name: Zip Code, aliases: [Postcode] } # text, so 02134 keeps its zero
      - { name: Create Date, type: date }
      - { name: Update Date, type: date }

# `columns` says what each cell is in a file without a header. With a header, cells go by name.
providers:
  default: # also for providers that are not listed
    name: Default
  timkay: # the first two columns are swapped
    name: Tim Kay
    columns: [VIN, UUID, Make, Model, Mileage, Year, Price, Zip Code, Create Date, Update Date]
  subset: # only some of the columns
    name: Subset Cars
    columns: [VIN, Price, Make]
  extra: # Stock No and Colour are dropped
    name: Extra Autos
    columns: [Stock No, UUID, VIN, Colour, Make, Model, Mileage, Year, Price, Zip Code, Create Date, Update Date]
