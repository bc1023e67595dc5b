failure_rate: 1e-2
repair_time: 30
