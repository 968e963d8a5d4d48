# The subject lines of both letters.
block: letter
known_by: ["Re: Calendar Year", "TCEQ Air Account No.:"]
record: site
fields:
  - {label: ["Re: Calendar Year", Calendar Year], unit: Emissions Inventory, key: year, kind: short_year}
  - {label: "Company Name:", field: company}
  - {label: "Site Name:", field: site_name}
  - {label: ["TCEQ RN:", "RN:"], key: rn, kind: rn}
  - {label: ["TCEQ Air Account No.:", "TCEQ Air Account Number:"], key: account, field: account, kind: account}
