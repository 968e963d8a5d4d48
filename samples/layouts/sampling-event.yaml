# A blank form that is no EIQ: an expedition's sampling log, with a caption over each box. Use it with
# --layouts samples/layouts.
form: sampling-event
name: CTD and Sampling Event Form
title: CTD and Sampling Event Form
parts:
  - record: event
    wording: [SiteID, -LSI-, Operator, Date, Notes on back]
    fields:
      - {label: YYYY, field: year, kind: year}
      - {label: MM, after: YYYY, field: month, kind: digits}
      - {label: DD, after: MM, field: day, kind: digits}
      - {label: CTD Deployed, field: ctd_deployed, kind: tick}
      - {label: CTD Retrieved, field: ctd_retrieved, kind: tick}
      - {label: MTE Deployed, field: mte_deployed, kind: tick}
  - heading: CTD
    record: step
    item: ctd
    wording: &captions [Start time, End date, GPS, Latitude, Longitude, MTE]
    fields: &times-and-place
      - &start-hour {label: HH, after: Start time, field: start_hour, kind: digits}
      - &start-minute {label: MM, after: HH, field: start_minute, kind: digits}
      - &end-hour {label: HH, after: End date, field: end_hour, kind: digits}
      - &end-minute {label: MM, after: HH, field: end_minute, kind: digits}
      - {label: N/S, field: north_or_south, kind: letter}
      - {label: DD, after: N/S, field: latitude_degrees, kind: digits}
      - {label: MM.MMM, after: DD, field: latitude_minutes, kind: number, at_most: 60}
      - {label: E/W, field: east_or_west, kind: letter}
      - {label: DD, after: E/W, field: longitude_degrees, kind: digits}
      - {label: MM.MMM, after: DD, field: longitude_minutes, kind: number, at_most: 60}
  - heading: Water Collection
    record: step
    item: water
    wording: *captions
    fields: *times-and-place
  - heading: Processing time
    record: step
    item: processing
    fields: [*start-hour, *start-minute, *end-hour, *end-minute]
