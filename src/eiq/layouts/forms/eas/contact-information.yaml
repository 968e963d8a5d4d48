form: contact-information
name: Contact Information, page 1
title: Contact Information
parts:
  - head
  - heading: EMISSIONS INVENTORY CONTACT
    record: contact
    item: ei
    wording: Telephone Numbers and E-Mail Address
    prose: "Note: If you need to update"
    fields: &contact
      - {label: "Name:", field: name}
      - {label: "Title:", field: title}
      - {label: "Mailing Address:", field: address}
      - {label: "City:", after: "Mailing Address:", field: city}
      - {label: "State:", after: "City:", field: state, codes: states}
      - {label: ["ZIP Code + 4:", "ZIP Code:"], after: "State:", field: zip, kind: zip}
      - {label: "Business Address:", field: business_address}
      - {label: "City:", after: "Business Address:", field: business_city}
      - {label: "State:", after: "City:", field: business_state, codes: states}
      - {label: ["ZIP Code + 4:", "ZIP Code:"], after: "State:", field: business_zip, kind: zip}
      - {label: "Business:", field: phone, kind: phone}
      - {label: "ext:", after: "Business:", field: extension, kind: digits}
      - {label: "Alternate Business:", field: alternate_phone, kind: phone}
      - {label: "ext:", after: "Alternate Business:", field: alternate_extension, kind: digits}
      - {label: "Fax:", field: fax, kind: phone}
      - {label: "E-Mail Address:", field: email, kind: email}
  - heading: PLANT OR SITE CONTACT
    record: contact
    item: plant
    fields: *contact
