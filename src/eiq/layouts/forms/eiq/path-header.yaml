# The path that the sections below it belong to: the top of Figures 6-4 to 6-7.
form: eiq
section: path-header
record: path
identified_by: [fin, epn]
every_page: true
starts_at: ["FIN:", "EPN:"]
fields:
  - {label: "FIN:", key: fin, kind: identifier}
  - {label: "EPN:", key: epn, kind: identifier}
  - {label: "Comment:", field: comment}
notes:
  - {says: DEACTIVATED, field: status, followed_by: {field: status_date, kind: date}}
