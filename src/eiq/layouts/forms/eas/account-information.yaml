form: account-information
name: Account Information
title: Account Information
parts:
  - head
  - record: site
    wording:
      - SITE INFORMATION
      - CENTROID GEOGRAPHICAL COORDINATES
      - Latitude and Longitude
      - UTM Coordinates
      - in NAD of 1983
      - OR
      - STANDARD INDUSTRIAL CLASSIFICATION CODES (SIC)
      - SITE STATUS AND OPERATING SCHEDULE
      - Seasonal Operating Percentages
      - "(NOTE: Spring % + Summer % + Fall % + Winter % must equal 100%)"
      - (Mark only one box below)
      - (Mark one)
    fields:
      - {label: Company Role, field: owner_operator, options: {OWNER: Owner, OPERATOR: Operator, BOTH: Both}}
      - {label: "Customer Reference Number (CN):", field: cn, kind: identifier}
      - {label: "Status:", field: source_status, options: {NEW: New Point Source, MERGER: Merger}}
      - {label: "If merger, provide the other site's TCEQ Air Account number:", field: merged_account, kind: account}
      - {label: "Point Source Type:", field: source_type, options: {STATIONARY: Stationary, PORTABLE: Portable}}
      - {label: "Location Description:", field: location}
      - {label: "Near City:", field: near_city}
      - {label: "County:", field: county, codes: counties}
      - {label: "ZIP Code:", field: zip, kind: zip}
      - {label: [Latitude, "Lat:"], unit: deg, field: latitude, kind: number, digits: 2}
      - {unit: min, after: deg, field: latitude, kind: number, digits: 2}
      - {unit: sec, after: min, field: latitude, kind: number, digits: 2}
      - {label: [Longitude, "Long:"], unit: deg, field: longitude, kind: number, digits: 2}
      - {unit: min, after: deg, field: longitude, kind: number, digits: 2}
      - {unit: sec, after: min, field: longitude, kind: number, digits: 2}
      - {label: Zone, field: utm_zone, kind: count, at_most: 60, options: ["13", "14", "15"], optional: true}
      - {label: East Meters, field: utm_east, kind: large_number}
      - {label: North Meters, field: utm_north, kind: large_number}
      - {label: "Primary SIC:", field: primary_sic, kind: sic}
      - {label: "Secondary SIC:", field: secondary_sic, kind: sic}
      - {label: "Business Description:", field: business}
      - label: Site Status
        field: status
        required: true
        kind: letter
        options:
          O: Operational
          T: Temporarily Shut Down
          X: Permanently Shut Down
          P: Planned
          I: Seasonal
          C: Under Construction
          D: NESHAP Demolition
          R: NESHAP Renovation
          S: NESHAP Spraying
      - {label: "Operating Schedule:", unit: hours/day, field: hours_per_day, kind: number, at_most: 24}
      - {unit: days/week, field: days_per_week, kind: number, at_most: 7}
      - {unit: weeks/year, field: weeks_per_year, kind: number, at_most: 53}
      - {label: "Total Annual Operating Time:", unit: hours, field: annual_hours, kind: large_number, at_most: 8784}
      - {label: "Spring:", unit: "%", field: spring, kind: percent, at_most: 100}
      - {label: "Summer:", unit: "%", field: summer, kind: percent, at_most: 100}
      - {label: "Fall:", unit: "%", field: fall, kind: percent, at_most: 100}
      - {label: "Winter:", unit: "%", field: winter, kind: percent, at_most: 100}
