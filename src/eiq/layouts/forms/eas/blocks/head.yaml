# The top and the foot of every form.
block: head
known_by: [TCEQ Emissions Inventory Year, Emissions Inventory Year, TCEQ Air Account Number]
record: site
wording: [SAMPLE FORM, TCEQ Air Emissions Inventory]
fields:
  - {label: [TCEQ Emissions Inventory Year, Emissions Inventory Year], key: year, kind: short_year}
  - label: ["TCEQ Air Account Number:", "Air Account Number:", "TCEQ Air Account No.:"]
    key: account
    field: account
    kind: account
  - {label: "Company Name:", field: company, optional: true}
  - {label: "Site Name:", field: site_name, optional: true}
  - {label: ["RN:", "Regulated Entity Reference Number (RN):"], key: rn, kind: rn, optional: true}
