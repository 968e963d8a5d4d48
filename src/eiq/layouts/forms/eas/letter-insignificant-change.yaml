# RG-360/12, Appendix B. A choice is known by the words that it begins with.
form: letter-insignificant-change
name: Insignificant Emissions Change Notification
title: [Insignificant Emissions Change Notification, Insignificant Change Notification]
letter: true
parts:
  - letter
  - record: letter
    given: {kind: INSIGNIFICANT CHANGE}
    fields:
      - label: (check one)
        field: choice
        required: true
        options:
          NO EVENTS: [No emissions events or maintenance, No emissions events]
          EVENTS: [Emissions events or maintenance, Emissions events]
  - letter-closing
