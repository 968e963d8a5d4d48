form: structural-overview
name: Structural Overview
title: Structural Overview
parts:
  - head
  - page-count
  - record: structure
    wording: [NEW OR MODIFIED PATHS LIST, 10-character maximum, Structural Overview pages]
    tables:
      - columns:
          - {heading: [Facility Identification Number (FIN), FIN], field: facility, kind: identifier, comb: true}
          - {heading: [Emission Point Number (EPN), EPN], field: point, kind: identifier, comb: true}
          - {heading: [Control Identification Number (CIN), CIN], field: control, kind: identifier, comb: true}
          - {heading: Primary Indicator, field: primary, kind: yes_no, optional: true}
