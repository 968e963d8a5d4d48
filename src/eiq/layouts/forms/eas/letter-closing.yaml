# Either letter may run on to a second page.
form: letter-closing
name: A letter's last page
known_by: [Responsible Official (print), Date Signed]
letter: true
parts:
  - record: letter
    fields:
      - {label: please contact, unit: [at, via telephone at], field: contact, optional: true}
      - {unit: [or via, or], after: [at, via telephone at], field: phone, kind: phone, optional: true}
  - letter-closing
