# Figure 6-1, section 1A. It is known by its labels, because its heading also stands on other pages.
form: eiq
section: account
record: site
wording:
  - wk/yr
  - Seasonal Operating Percentages
  - "(NOTE: Spring % + Summer % + Fall % + Winter % must be equal to 100%)"
fields:
  - {label: "Company is Owner/Operator:", field: owner_operator, codes: owner_operator}
  - {label: "Site Independently Owned (Y/N):", field: independently_owned, kind: yes_no}
  - {label: "No. of Employees:", field: employees, kind: count}
  - {label: "Site Name:", field: site_name}
  - {label: "Primary SIC:", field: primary_sic, kind: sic, print_ends_at: "-"}
  - {label: "Secondary SIC:", field: secondary_sic, kind: sic, print_ends_at: "-"}
  - {label: "Location:", field: location}
  - {label: "Near City:", field: near_city}
  - {label: "County:", field: county, codes: counties}
  - {label: "Region:", field: region, kind: count, at_most: 16}
  - {label: "UTM Zone:", field: utm_zone, kind: count, at_most: 60}
  - {label: "Latitude:", field: latitude, kind: number}
  - {label: "UTM North Meters:", field: utm_north, kind: large_number}
  - {label: "Longitude:", field: longitude, kind: number}
  - {label: "UTM East Meters:", field: utm_east, kind: large_number}
  - {label: "Site Status:", field: status, kind: letter, codes: site_statuses}
  # Each number of the schedule follows the unit of the one before.
  - {label: "Oper Schedule:", field: hours_per_day, kind: number, at_most: 24}
  - {label: hr/day, field: days_per_week, kind: number, at_most: 7}
  - {label: da/wk, field: weeks_per_year, kind: number, at_most: 53}
  - {label: "Tot Oper Hrs:", field: annual_hours, kind: large_number, at_most: 8784}
  - {label: "Spring:", field: spring, kind: percent, at_most: 100}
  - {label: "Summer:", field: summer, kind: percent, at_most: 100}
  - {label: "Fall:", field: fall, kind: percent, at_most: 100}
  - {label: "Winter:", field: winter, kind: percent, at_most: 100}
