# What every Facility Information form asks.
block: facility
record: facility
identified_by: [fin]
wording:
  - FACILITY IDENTIFICATION
  - OPERATING SCHEDULE
  - "NOTE: Start Time REQUIRED"
  - Seasonal Operating Percentages
  - "(NOTE: Spring % + Summer % + Fall % + Winter % must equal 100%)"
  - (Circle only ONE)
  - (Circle ONE)
  - (Profile)
  - (Mark only one box below)
  - (Mark one)
fields:
  - {label: "FIN:", key: fin, kind: identifier}
  - {label: "Plant ID:", field: plant_id}
  - {label: "Facility Name:", field: name}
  - {label: ["Facility Status Effective Date:", "Status Effective Date:", "Effective Date:"], field: status_date, kind: date}
  - {label: Facility Status, field: status, kind: letter, required: true, options: {A: Active, I: Idle, N: Permitted but not built}}
  - {label: "Start Time:", field: start_time, kind: time}
  - {label: "Hours/Day:", field: hours_per_day, kind: number, at_most: 24}
  - {label: "Days/Week:", field: days_per_week, kind: number, at_most: 7}
  - {label: "Weeks/Year:", field: weeks_per_year, kind: number, at_most: 53}
  - {label: "Annual Operating Hours:", field: annual_hours, kind: large_number, at_most: 8784}
  - {label: "Percent Max Capacity:", unit: "%", field: max_capacity, kind: percent, at_most: 100}
  - {label: "Spring:", unit: "%", field: spring, kind: percent, at_most: 100}
  - {label: "Summer:", unit: "%", field: summer, kind: percent, at_most: 100}
  - {label: "Fall:", unit: "%", field: fall, kind: percent, at_most: 100}
  - {label: "Winter:", unit: "%", field: winter, kind: percent, at_most: 100}
  - {label: FACILITY COMMENTS, field: comment}
