# This chapter follows no paper. It borrows the means of the dairy and of the sole lasting line.
parameters:
  pair_shape: {value: 2.5, kind: positive}
  pair_scale: {value: 100.0, kind: positive}
  pair_median: {value: 15.0, kind: positive}
  pair_sigma: {value: 0.8, kind: positive}
  cooler_life: {value: 1000.0, kind: positive}
  pasteuriser_life: {value: 500.0, kind: positive}
  pouch_life: {value: 100.0, kind: positive}
  filler_life: {value: 50.0, kind: positive}
  cooler_repair: {value: 100.0, kind: positive}
  pasteuriser_repair: {value: 50.0, kind: positive}
  pouch_repair: {value: 33.3333333333, kind: positive}
  filler_repair: {value: 20.0, kind: positive}
  running_revenue: {value: 6000.0, kind: non-negative}
  cooler_cost: {value: 250.0, kind: non-negative}
  pasteuriser_cost: {value: 350.0, kind: non-negative}
  pouch_cost: {value: 400.0, kind: non-negative}
  filler_cost: {value: 450.0, kind: non-negative}
  wear_shape: {value: 2.0, kind: positive}
  repair_family: {value: lognormal, kind: [exponential, weibull, lognormal, gamma]}
  repair_spread: {value: 0.5, kind: positive}
  service_time: {value: 10.0, kind: positive}
  service_cost: {value: 250.0, kind: non-negative}
  seed: {value: 1, kind: count}
