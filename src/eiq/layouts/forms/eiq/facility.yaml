# Figure 6-4.
form: eiq
section: facility
heading: FACILITY INFORMATION
record: facility
identified_by: [fin]
wording:
  - wks/yr
  - Seasonal Operating Percentages
  - "(NOTE: Spring % + Summer % + Fall % + Winter % must be equal to 100%)"
fields:
  - {label: "Facility Name:", field: name}
  - {label: "Plant ID:", field: plant_id}
  - {label: Comment, field: comment, optional: true}
  - {label: "SCC:", field: scc, kind: scc, codes: scc}
  - {label: "Description:"}
  - {label: "Status:", field: status, kind: letter, codes: facility_statuses}
  - {label: "Status Date:", field: status_date, kind: date}
  # Each number of the schedule follows the unit of the one before.
  - {label: "Operating Schedule:", field: hours_per_day, kind: number, at_most: 24}
  - {label: hrs/day, field: days_per_week, kind: number, at_most: 7}
  - {label: days/wk, field: weeks_per_year, kind: number, at_most: 53}
  - {label: "Annual Operating Hours:", field: annual_hours, kind: large_number, at_most: 8784}
  - {label: "Percentage Max Capacity:", field: max_capacity, kind: percent, at_most: 100}
  - {label: "Start Time:", field: start_time, kind: time}
  - {label: "Spring:", field: spring, kind: percent, at_most: 100}
  - {label: "Summer:", field: summer, kind: percent, at_most: 100}
  - {label: "Fall:", field: fall, kind: percent, at_most: 100}
  - {label: "Winter:", field: winter, kind: percent, at_most: 100}
  - {label: "Group Type:", field: group, codes: groups}
  - {label: "Profile:", field: profile, codes: facility_profiles}
tables:
  - added_rows: replace
    columns:
      - {heading: Characteristic, key: item, codes: characteristics}
      - {heading: Value, field: value, kind: number_or_text, codes: characteristic_values, needed_in_added_rows: true}
      - {heading: Unit}
