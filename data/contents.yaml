parameters:
  failure_rate: {value: 0.01, kind: non-negative}
  repair_time: {value: 25.0, kind: positive}
