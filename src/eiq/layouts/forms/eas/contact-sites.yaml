form: contact-sites
name: Contact Information, page 2
title: Contact Information
parts:
  - head
  - record: contact_site
    prose: The contact information changes
    tables:
      - columns:
          - {heading: AIR ACCOUNT NUMBER, field: account, kind: account}
          - {heading: REGULATED ENTITY REFERENCE NUMBER (RN), field: rn, kind: rn}
          - {heading: COMPANY NAME, field: company}
          - {heading: SITE NAME, field: site_name}
