block: page-count
record: site
fields:
  - {label: [Page, This is page number], kind: count, optional: true}
  - {label: of, after: [Page, This is page number], kind: count, optional: true}
