# RG-360/12, Appendix B. A choice is known by the words that it begins with.
form: letter-inapplicability
name: Inapplicability Notification
title: Inapplicability Notification
letter: true
parts:
  - letter
  - record: letter
    given: {kind: INAPPLICABILITY}
    fields:
      - label: "Choose one of the following:"
        field: choice
        required: true
        options: {KEEP: Please keep this site, REMOVE: Please remove this site}
      - {label: please contact, unit: at, field: contact, optional: true}
      - {unit: [or via, or], after: at, field: phone, kind: phone, optional: true}
  - letter-closing
