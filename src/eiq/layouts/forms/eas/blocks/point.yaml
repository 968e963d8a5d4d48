# What every Emission Point Information form asks. The 2007 forms have a blank for the zone, and later ones boxes.
block: point
record: point
identified_by: [epn]
wording:
  - EMISSION POINT IDENTIFICATION
  - GEOGRAPHICAL COORDINATES
  - Fill in one section below.
  - Latitude and Longitude
  - UTM Coordinates
  - in NAD of 1983
  - OR
notes: NOTES
fields:
  - {label: "EPN:", key: epn, kind: identifier}
  - {label: "Point Name:", field: name}
  - {label: [Latitude, "Lat:"], unit: deg, field: latitude, kind: number, digits: 2}
  - {unit: min, after: deg, field: latitude, kind: number, digits: 2}
  - {unit: sec, after: min, field: latitude, kind: number, digits: 2}
  # The 2009 stack sample calls both Latitude.
  - {label: [Longitude, "Long:", Latitude], unit: deg, field: longitude, kind: number, digits: 2}
  - {unit: min, after: deg, field: longitude, kind: number, digits: 2}
  - {unit: sec, after: min, field: longitude, kind: number, digits: 2}
  - {label: Zone, field: utm_zone, kind: count, at_most: 60, options: ["13", "14", "15"], optional: true}
  - {label: [East Meters, E], unit: meters, after: Zone, field: utm_east, kind: large_number}
  - {label: [North Meters, N], unit: meters, after: Zone, field: utm_north, kind: large_number}
