# Figure 6-6.
form: eiq
section: point
heading: EMISSION POINT INFORMATION
record: point
identified_by: [epn]
fields:
  - {label: "Point Name:", field: name}
  - {label: "UTM Zone:", field: utm_zone, kind: count, at_most: 60}
  - {label: "Latitude:", field: latitude, kind: number}
  - {label: "UTM North Meters:", field: utm_north, kind: large_number}
  - {label: "Longitude:", field: longitude, kind: number}
  - {label: "UTM East Meters:", field: utm_east, kind: large_number}
  - {label: "Profile:", field: profile, codes: point_profiles}
tables:
  - added_rows: replace
    columns:
      - {heading: Characteristic, key: item, codes: characteristics}
      - {heading: Value, field: value, kind: number_or_text, codes: characteristic_values, needed_in_added_rows: true}
      - {heading: Unit}
