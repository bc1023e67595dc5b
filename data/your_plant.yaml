# With neither file named, the notebook reads the two samples beside this file. sample_sheet.csv is an imaginary
# bottling line. simulated_log.csv is 26 weeks drawn from that sheet's laws, each machine by itself, with one
# row repeated, one overlapping entry added and the last stop left open. Its causes are drawn at random.
parameters:
  log_file: {value: "", kind: file}
  sheet_file: {value: "", kind: file}
  crews: {value: 1, kind: count}
  draws: {value: 100, kind: count}
  seed: {value: 1, kind: count}
  longest: {value: 0, kind: non-negative}
  dates: {value: "", kind: ["", day-first, month-first, year-first]}
