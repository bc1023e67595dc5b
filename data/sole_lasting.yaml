citation: >-
  Vikas Modgil, Pardeep Singh and S. K. Sharma, "Steady State availability analysis of a Physical System:
  Sole lasting system of Shoe Industry", Journal of Integrated Science and Technology 2(1), 22-26, 2014.

# Subscripts as the tables use them; the paper's list of notation numbers the machines differently.
parameters:
  reading: {value: balance, kind: [balance, described, literal]}
  lambda1: {value: 0.00138, kind: non-negative}
  lambda2: {value: 0.0001, kind: non-negative}
  lambda3: {value: 0.00166, kind: non-negative}
  lambda4: {value: 0.002, kind: non-negative}
  lambda5: {value: 0.0008, kind: non-negative}
  lambda6: {value: 0.0001, kind: non-negative}
  lambda7: {value: 0.0001, kind: non-negative}
  lambda8: {value: 0.002, kind: non-negative}
  mu1: {value: 0.025, kind: positive}
  mu2: {value: 0.001, kind: positive}
  mu3: {value: 0.03, kind: positive}
  mu4: {value: 0.02, kind: positive}
  mu5: {value: 0.05, kind: positive}
  mu6: {value: 0.01, kind: positive}
  mu7: {value: 0.001, kind: positive}
  mu8: {value: 0.02, kind: positive}
  repair_law: {value: exponential, kind: [exponential, fixed, deterministic, uniform, erlang, gamma, weibull, lognormal]}
  repair_cv: {value: 0.5, kind: positive}
  seed: {value: 1, kind: count}

laws: {G1: mu1, G3: mu3, G5: mu5, G6: mu6, G7: mu7, G8: mu8}
never defined: [M3, M4, M5]

tables:
  Table 1:
    measure: A
    cells: |
      mu1\lambda1  0.00138  0.00238  0.00338  0.00438
      0.025        0.8646   0.8357   0.8086   0.7832
      0.035        0.8766   0.8551   0.8347   0.8152
      0.045        0.8834   0.8664   0.8500   0.8342
      0.055        0.8878   0.8737   0.8600   0.8467
  Table 2:
    measure: A
    ties: {lambda7: lambda2, mu7: mu2}
    cells: |
      mu2\lambda2  0.0001  0.0002  0.0003  0.0004
      0.001        0.8646  0.8513  0.8349  0.8164
      0.002        0.8675  0.8609  0.8536  0.8458
      0.003        0.8684  0.8536  0.8589  0.8543
      0.004        0.8688  0.8647  0.8611  0.8577
  Table 3:
    measure: A
    cells: |
      mu3\lambda3  0.00166  0.00266  0.00366  0.00466
      0.03         0.8646   0.8404   0.8174   0.7957
      0.04         0.8751   0.8563   0.8383   0.8211
      0.05         0.8815   0.8662   0.8514   0.8372
      0.06         0.8859   0.8730   0.8604   0.8482
  Table 4:
    measure: A
    ties: {lambda8: lambda4, mu8: mu4}
    cells: |
      mu4\lambda4  0.002   0.004   0.006   0.008
      0.02         0.8646  0.8584  0.8506  0.8417
      0.03         0.8696  0.8667  0.8628  0.8582
      0.04         0.8718  0.8702  0.8680  0.8652
      0.05         0.8729  0.8720  0.8706  0.8688
  Table 5:
    measure: A
    cells: |
      mu5\lambda5  0.0008  0.0009  0.0010  0.0011
      0.05         0.8646  0.8631  0.8616  0.8602
      0.06         0.8666  0.8654  0.8641  0.8629
      0.07         0.8681  0.8670  0.8659  0.8648
      0.08         0.8692  0.8682  0.8673  0.8663
  Table 6:
    measure: A
    cells: |
      mu6\lambda6  0.0001  0.00011  0.00012  0.00013
      0.01         0.8646  0.8639   0.8631   0.8624
      0.0115       0.8656  0.8650   0.8643   0.8637
      0.0140       0.8668  0.86624  0.8657   0.8652
      0.0165       0.8676  0.8671   0.8667   0.86622

priorities: {toe humidifier: 1, heel humidifier: 2, toe lasting: 3, heel lasting: 4, heating chamber: 5, buffing: 6}

# Inferences from the printed digits.
recovered:
  sum:
    measures: {A: A_slip}
    rounded to: 4
    says: Availability is summed as P₁ + 2P₂ + P₃, with P₂ in the place of P₄.
    found: >-
      By a search of about 800,000 variants of the balance equations and of the sum, for one that gives the printed digits.
      The choice of variant is the one free setting; no constant is fitted. Tables 1, 3, 5 and 6 count as two numbers,
      and Table 2 adds 14. The paper never defines the M₃ to M₅ of its
      own sum, so we cannot confirm it.
    free: 1
    against: 16
    matters: The base availability moves only from 0.8668 to 0.8646.
    finding: sum
  sum and columns:
    measures: {A: A_slip}
    values: {lambda4: 0.001 + lambda4/2, lambda8: 0.001 + lambda8/2}
    rounded to: 4
    says: >-
      Availability is summed as P₁ + 2P₂ + P₃, and Table 4's columns are computed at
      λ₄ = λ₈ = 0.002, 0.003, 0.004 and 0.005.
    found: By keeping the sum found for the other tables, and trying another even step between the columns.
    free: 1
    against: 12
    matters: It decides which of the two lasting machines has third priority.
    finding: columns

# The wording of the findings and causes, and the weights, are model-labelled. The verdicts are computed.
findings:
  columns:
    weight: changes a number
    where: Table 4; Priority table
    printed: Table 4's columns are headed 0.002, 0.004, 0.006 and 0.008, and availability falls by 2.648% across them.
    should be: Over that range it falls by 6.26%. The printed cells fit the headings 0.002, 0.003, 0.004 and 0.005.
    why: >-
      This is our inference. Over the printed range, heel lasting would just pass toe lasting (6.18%) for third priority.
      If only the headings are wrong, the printed order stands.
  sum:
    weight: changes a number
    where: Tables 1 to 6, and the percentages taken from them
    printed: The base availability is 0.8646.
    should be: The balance equations give 0.8668, and the other cells move too.
    why: We infer that P₂ was added in the place of P₄. The trends and the priorities do not depend on it.
  cell:
    weight: typographical
    printed: 0.8536 at λ₂ = 0.0002 and μ₂ = 0.003
    should be: 0.8636, to match the rest of the table.
  ranges:
    weight: typographical
    where: Text for Tables 4 to 6
    printed: μ₄ rises to .50, λ₅ to 0.011, and μ₆ from 0.020 to 0.080.
    should be: μ₄ rises to 0.05, λ₅ to 0.0011, and μ₆ from 0.01 to 0.0165, as in the tables.
  numbering:
    weight: typographical
    printed: The rates of the heel humidifier, heating chamber and buffing machine have subscripts 2, 3 and 4; the start is state 0.
    should be: Subscripts 3, 5 and 6, and state 1, as in the equations and tables.
  equations:
    weight: perhaps only our copy
    printed: (4) has μ₇P₁₉ + μ₆P₂₃, and in the steady state the lines for k = 2 and k = 3 run together.
    should be: λ₄P₂ + μ₆P₂₂, and the two lines as in (5).
    why: As it stands, here and again in the steady state, (4) does not conserve probability. We rebuilt it from the other equations.

claims:
  - {table: Table 1, recovered: sum}
  - {table: Table 2, recovered: sum, finding: cell, cause: "Probably a typing slip for 0.8636: it breaks the order of its row and column."}
  - {table: Table 3, recovered: sum}
  - {table: Table 4, recovered: sum and columns}
  - {table: Table 5, recovered: sum}
  - {table: Table 6, recovered: sum}

  # The paper takes its percentages from the tables' four-digit cells.
  - {where: Priority table, claim: "toe humidifier: per cent lost as λ rises", printed: "9.414",
     number: A, from: {}, to: {lambda1: 0.00438}, recovered: sum}
  - {where: Priority table, claim: "toe humidifier: per cent gained as μ rises, at the lowest λ", printed: "2.68",
     number: A, from: {}, to: {mu1: 0.055}, recovered: sum}
  - &c1c {where: Priority table, claim: "toe humidifier: per cent gained as μ rises, at the highest λ", printed: "8.107",
     number: A, from: {lambda1: 0.00438}, to: {lambda1: 0.00438, mu1: 0.055}, recovered: sum}
  - {<<: *c1c, where: Results, printed: "8.1"}
  - {where: Priority table, claim: "toe lasting: per cent lost as λ rises", printed: "5.574",
     number: A, from: {}, to: {lambda2: 0.0004, lambda7: 0.0004}, recovered: sum}
  - &c2b {where: Priority table, claim: "toe lasting: per cent gained as μ rises, at the lowest λ", printed: "0.48",
     number: A, from: {}, to: {mu2: 0.004, mu7: 0.004}, recovered: sum}
  - {<<: *c2b, where: Results, printed: "0.485"}
  - &c2c {where: Priority table, claim: "toe lasting: per cent gained as μ rises, at the highest λ", printed: "5.05",
     number: A, from: {lambda2: 0.0004, lambda7: 0.0004}, to: {lambda2: 0.0004, lambda7: 0.0004, mu2: 0.004, mu7: 0.004}, recovered: sum}
  - {<<: *c2c, where: Results, printed: "5.058"}
  - &c3a {where: Priority table, claim: "heel humidifier: per cent lost as λ rises", printed: "7.969",
     number: A, from: {}, to: {lambda3: 0.00466}, recovered: sum}
  - {<<: *c3a, where: Results, printed: "7.96"}
  - {where: Priority table, claim: "heel humidifier: per cent gained as μ rises, at the lowest λ", printed: "2.46",
     number: A, from: {}, to: {mu3: 0.06}, recovered: sum}
  - &c3c {where: Priority table, claim: "heel humidifier: per cent gained as μ rises, at the highest λ", printed: "6.597",
     number: A, from: {lambda3: 0.00466}, to: {lambda3: 0.00466, mu3: 0.06}, recovered: sum}
  - {<<: *c3c, where: Results, printed: "6.59"}
  - &c4a {where: Priority table, claim: "heel lasting: per cent lost as λ rises", printed: "2.648",
     number: A, from: {}, to: {lambda4: 0.008, lambda8: 0.008}, recovered: sum and columns}
  - {<<: *c4a, where: Results, printed: "2.64"}
  - {where: Priority table, claim: "heel lasting: per cent gained as μ rises, at the lowest λ", printed: "0.95",
     number: A, from: {}, to: {mu4: 0.05, mu8: 0.05}, recovered: sum and columns}
  - {where: Priority table, claim: "heel lasting: per cent gained as μ rises, at the highest λ", printed: "3.21",
     number: A, from: {lambda4: 0.008, lambda8: 0.008}, to: {lambda4: 0.008, lambda8: 0.008, mu4: 0.05, mu8: 0.05}, recovered: sum and columns}
  - {where: Priority table, claim: "heating chamber: per cent lost as λ rises", printed: "0.508",
     number: A, from: {}, to: {lambda5: 0.0011}, recovered: sum}
  - &c5b {where: Priority table, claim: "heating chamber: per cent gained as μ rises, at the lowest λ", printed: "0.53",
     number: A, from: {}, to: {mu5: 0.08}, recovered: sum}
  - {<<: *c5b, where: Results, printed: "0.532"}
  - &c5c {where: Priority table, claim: "heating chamber: per cent gained as μ rises, at the highest λ", printed: "0.70",
     number: A, from: {lambda5: 0.0011}, to: {lambda5: 0.0011, mu5: 0.08}, recovered: sum}
  - {<<: *c5c, where: Results, printed: "0.709"}
  - {where: Priority table, claim: "buffing: per cent lost as λ rises", printed: "0.254",
     number: A, from: {}, to: {lambda6: 0.00013}, recovered: sum}
  - &c6b {where: Priority table, claim: "buffing: per cent gained as μ rises, at the lowest λ", printed: "0.34",
     number: A, from: {}, to: {mu6: 0.0165}, recovered: sum}
  - {<<: *c6b, where: Results, printed: "0.346"}
  - {where: Priority table, claim: "buffing: per cent gained as μ rises, at the highest λ", printed: "0.439",
     number: A, from: {lambda6: 0.00013}, to: {lambda6: 0.00013, mu6: 0.0165}, recovered: sum, cause: The printed cells give 0.44.}
  - &range {where: Results, claim: "heel lasting: per cent gained as μ rises to .50, at the highest λ", printed: "3.21", number: A,
            from: {lambda4: 0.008, lambda8: 0.008}, to: {lambda4: 0.008, lambda8: 0.008, mu4: 0.5, mu8: 0.5}, recovered: sum and columns,
            finding: ranges, cause: The text's range is not the table's.}
  - {<<: *range, claim: "heating chamber: per cent lost as λ rises to 0.011", printed: "0.508",
     from: {}, to: {lambda5: 0.011}, recovered: sum}
  - {<<: *range, claim: "buffing: per cent gained as μ rises from 0.020 to 0.080", printed: "0.346",
     from: {mu6: 0.02}, to: {mu6: 0.08}, recovered: sum}
  - {where: Results, claim: the machine of Table 4, printed: skiving machine,
     untested: "The line has no such machine, and the rest of the paragraph names the heel lasters. No number depends on it."}
  - {where: Notations, claim: the place of the state diagram, printed: Figure 1,
     untested: "Elsewhere the paper calls it Figure 2. Our copy has lost both figures, so we cannot check either."}
  - {where: Conclusion, claim: "effect of the heel humidifier's rates, against the four stages below it", printed: much higher,
     untested: "It is higher, but “much” has no measure. Along the top row it loses 7.98% against at most 6.26%,
       and down the first column it gains 2.46% against at most 0.74%."}
  - {where: Beside Tables 1 to 6, claim: the other rates, printed: "μ₅ = 0.005 beside Table 4, and the like",
     untested: "Our copy of these lists is garbled: it often gives one rate two values. We use the values on which most of them agree."}
  - where: Priority table
    claim: repair priority
    ranking: A
    recovered: sum and columns
    order:
      toe humidifier: {lambda1: 0.00438}
      heel humidifier: {lambda3: 0.00466}
      toe lasting: {lambda2: 0.0004, lambda7: 0.0004}
      heel lasting: {lambda4: 0.008, lambda8: 0.008}
      heating chamber: {lambda5: 0.0011}
      buffing: {lambda6: 0.00013}

  # The text compares the two ends of each range.
  - {where: Results, claim: "toe humidifier: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda1: [0.00138, 0.00438], mu1: [0.025, 0.055]}}
  - {where: Results, claim: "toe humidifier: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu1: [0.025, 0.055], lambda1: [0.00138, 0.00438]}}
  - {where: Results, claim: "toe lasting: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda2: [0.0001, 0.0004], mu2: [0.001, 0.004]},
     ties: {lambda7: lambda2, mu7: mu2}}
  - {where: Results, claim: "toe lasting: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu2: [0.001, 0.004], lambda2: [0.0001, 0.0004]},
     ties: {lambda7: lambda2, mu7: mu2}}
  - {where: Results, claim: "heel humidifier: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda3: [0.00166, 0.00466], mu3: [0.03, 0.06]}}
  - {where: Results, claim: "heel humidifier: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu3: [0.03, 0.06], lambda3: [0.00166, 0.00466]}}
  - {where: Results, claim: "heel lasting: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda4: [0.002, 0.008], mu4: [0.02, 0.05]},
     ties: {lambda8: lambda4, mu8: mu4}}
  - {where: Results, claim: "heel lasting: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu4: [0.02, 0.05], lambda4: [0.002, 0.008]},
     ties: {lambda8: lambda4, mu8: mu4}}
  - {where: Results, claim: "heating chamber: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda5: [0.0008, 0.0011], mu5: [0.05, 0.08]}}
  - {where: Results, claim: "heating chamber: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu5: [0.05, 0.08], lambda5: [0.0008, 0.0011]}}
  - {where: Results, claim: "buffing: availability against λ", printed: falls, falls: A, points: 2,
     over: {lambda6: [0.0001, 0.00013], mu6: [0.01, 0.0165]}}
  - {where: Results, claim: "buffing: availability against μ", printed: rises, rises: A, points: 2,
     over: {mu6: [0.01, 0.0165], lambda6: [0.0001, 0.00013]}}

  # The steady-state equations repeat these with the derivatives at zero.
  - let:
      T1: lambda1 + lambda2 + lambda3 + lambda4 + lambda5 + lambda6
      T2: lambda1 + lambda3 + mu2 + lambda4 + lambda5 + lambda6 + lambda7
      T3: lambda1 + lambda3 + mu4 + lambda2 + lambda5 + lambda6 + lambda8
      T4: lambda1 + lambda3 + lambda8 + lambda5 + lambda6 + lambda7
    where: (5)
    formulas:
      dP1: {where: (1), printed: mu1*P5 + mu3*P6 + mu5*P7 + mu6*P8 + mu2*P2 + mu4*P3 + mu7*P13 + mu8*P18 - T1*P1}
      dP2: {where: (2), printed: mu1*P9 + mu3*P10 + mu5*P11 + mu6*P12 + mu7*P23 + lambda2*P1 - T2*P2}
      dP3: {where: (3), printed: mu3*P15 + mu5*P16 + mu6*P17 + mu8*P24 + mu1*P14 + lambda4*P1 - T3*P3}
      dP4:
        where: (4)
        claim: the equation for P₄
        printed: mu1*P19 + mu3*P20 + mu5*P21 + mu7*P19 + mu6*P23 + lambda2*P3 - T4*P4
        corrected: mu1*P19 + mu3*P20 + mu5*P21 + mu6*P22 + lambda4*P2 + lambda2*P3 - T4*P4
        finding: equations
        cause: P₂₃ stands for P₂₂, and μ₇P₁₉ for λ₄P₂, so probability is not conserved. The garbling may lie in our copy.
      dP5: lambda1*P1 - mu1*P5
      dP6: lambda3*P1 - mu3*P6
      dP7: lambda5*P1 - mu5*P7
      dP8: lambda6*P1 - mu6*P8
      dP9: lambda1*P2 - mu1*P9
      dP10: lambda3*P2 - mu3*P10
      dP11: lambda5*P2 - mu5*P11
      dP12: lambda6*P2 - mu6*P12
      dP13: lambda7*P2 - mu7*P13
      dP14: lambda1*P3 - mu1*P14
      dP15: lambda3*P3 - mu3*P15
      dP16: lambda5*P3 - mu5*P16
      dP17: lambda6*P3 - mu6*P17
      dP18: lambda8*P3 - mu8*P18
      dP19: lambda1*P4 - mu1*P19
      dP20: lambda3*P4 - mu3*P20
      dP21: lambda5*P4 - mu5*P21
      dP22: lambda6*P4 - mu6*P22
      dP23: lambda7*P4 - mu7*P23
      dP24: lambda8*P4 - mu8*P24
      up: {where: Steady state, claim: availability, definition: true, printed: P1 + P2 + P3 + P4}
      A: {where: Steady state, claim: availability in M₃ to M₅, printed: P1*(1 + M5 + M4 + M3)}
  - where: Steady state
    formulas:
      dP14: {claim: "the equation for P₁₄", printed: lambda1*P2 - mu1*P14, finding: equations,
             cause: "The line for states 14 to 18 has k = 2, where (5) has k = 3."}
  - {where: (6), claim: initial state, states: initial, printed: "0", finding: numbering, cause: The states are numbered from 1 to 24.}
  - where: Notations
    finding: numbering
    cause: The equations and the tables number the machines otherwise. The list of repair rates has the same subscripts.
    formulas:
      lambda3: {claim: failure rate of the heel humidifier, printed: lambda2}
      lambda5: {claim: failure rate of the heating chamber, printed: lambda3}
      lambda6: {claim: failure rate of the buffing machine, printed: lambda4}
