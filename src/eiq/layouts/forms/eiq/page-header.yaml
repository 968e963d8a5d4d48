# What may stand on any page of an EIQ.
form: eiq
section: page-header
record: site
every_page: true
title: [TCEQ Emissions Inventory Questionnaire, Emissions Inventory Questionnaire]
# Figures 6-2 and 6-3 repeat this heading above the RN, so it does not start a section.
wording: ACCOUNT INFORMATION
fields:
  - {label: "Page:", key: page}
  - {label: "RN:", key: rn, kind: rn}
  - {label: ["EIQ Year:", "EIY Year:"], key: year, kind: year}
  - {label: "Account:", field: account, kind: account}
  - {label: "Company:", field: company}
  - {label: "Last EI Date:"}
