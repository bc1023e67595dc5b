# All assumed: the primer follows no paper.
parameters:
  failure_rate: {value: 0.01, kind: positive}
  repair_time: {value: 40.0, kind: positive}
  revenue: {value: 500.0, kind: non-negative}
  repair_cost: {value: 200.0, kind: non-negative}
  visit_cost: {value: 1000.0, kind: non-negative}
  jam_share: {value: 0.75, kind: probability}
  clearing_time: {value: 4.0, kind: positive}
  seed: {value: 2, kind: count}
