form: revision-request
name: Revision Request
title: Revision Request
parts:
  - head
  - page-count
  - record: revision
    wording:
      - Revision Request pages
      - REVISION REQUEST LIST
      - Facility Identification Number (FIN)
      - Emission Point Number (EPN)
      - Control Identification Number (CIN)
    fields:
      - {label: REASON(S) FOR REVISION REQUEST(S), field: reason}
    tables:
      - columns:
          - {heading: Existing FIN, item: FIN, field: existing, kind: identifier, given: {identifier: FIN}}
          - {heading: Requested FIN, item: FIN, field: requested, kind: identifier}
          - {heading: Existing EPN, item: EPN, field: existing, kind: identifier, given: {identifier: EPN}}
          - {heading: Requested EPN, item: EPN, field: requested, kind: identifier}
          - {heading: Existing CIN, item: CIN, field: existing, kind: identifier, given: {identifier: CIN}}
          - {heading: Requested CIN, item: CIN, field: requested, kind: identifier}
