citation: >-
  Reetu Malhotra and Gulshan Taneja, "Comparative Analysis of Two Stochastic Models with Varying Demand".

# From the paper's Table 7, where "γ = 0.003" is λ. Rates are per hour and costs in rupees.
parameters:
  lam: {value: 0.003, kind: positive, symbol: lambda}
  gamma1: {value: 0.07, kind: positive}
  gamma2: {value: 0.235, kind: non-negative}
  gamma3: {value: 0.353, kind: non-negative}
  gamma4: {value: 0.4213, kind: positive}
  alpha: {value: 0.05, kind: positive}
  alpha1: {value: 0.05, kind: positive}  # assumed: Table 7 gives no inspection rate
  alpha2: {value: 0.05, kind: positive}
  alpha3: {value: 0.05, kind: positive}
  p1: {value: 0.665, kind: probability}
  p25: {value: 0.543, kind: probability}
  p26: {value: 0.321, kind: probability}
  C0: {value: 1000, kind: non-negative}
  C1: {value: 700, kind: non-negative}
  C2: {value: 100, kind: non-negative}
  C3: {value: 100, kind: non-negative}
  C4: {value: 400, kind: non-negative}
  C5: {value: 600, kind: non-negative}
  C6: {value: 200, kind: non-negative}
  C7: {value: 400, kind: non-negative}
  C8: {value: 700, kind: non-negative}
  repair_law: {value: exponential, kind: [exponential, fixed, deterministic, uniform, erlang, gamma, weibull, lognormal]}
  repair_cv: {value: 0.5, kind: positive}
  seed: {value: 1, kind: count}

laws: {G: alpha, G1: alpha, G2: alpha2, G3: alpha3, H: alpha1}
other symbols: [lambda3]

tables:
  Table 1:
    cut-off: &cut1 "0.0763"
    cells: |
      alpha1  AD1       AD2
      0.03    0.778105  0.762733
      0.13    0.778105  0.793538
      0.23    0.778105  0.79774
      0.33    0.778105  0.799408
      0.43    0.778105  0.800303
      0.53    0.778105  0.800861
  Table 2:
    cut-off: &cut2 "2.531"
    cells: |
      alpha1  AP1       AP2
      2       0.097138  0.097121
      2.1     0.097138  0.097125
      2.2     0.097138  0.097128
      2.3     0.097138  0.097131
      2.4     0.097138  0.097134
      2.5     0.097138  0.097137
      2.6     0.097138  0.097139
      2.7     0.097138  0.097142
      2.8     0.097138  0.097144
      2.9     0.097138  0.097146
  Table 3:
    cut-off: &cut3 "602.233"
    cells: |
      C5    P1       P2
      100   792.303  800.35
      300   792.303  797.2417
      500   792.303  794.1335
      700   792.303  791.0252
      900   792.303  787.9169
      1100  792.303  784.8087
      1300  792.303  781.7004
      1500  792.303  778.5922
      1700  792.303  775.4839
      1900  792.303  772.3757
  Table 4:
    cut-off: &cut4 "595.187"
    cells: |
      C2    P1       P2
      100   806.303  795.6642
      300   795.858  789.4945
      500   785.413  783.3248
      700   774.968  777.1551
      900   764.523  770.9854
      1100  754.078  764.8157
      1300  743.633  758.646
      1500  733.187  752.4763
      1700  722.742  746.3066
      1900  712.297  740.137
  Table 5:
    cut-off: &cut5 "502.123"
    cells: |
      C6    P1       P2
      100   806.303  807.7839
      300   806.303  807.0313
      500   806.303  806.2787
      700   806.303  805.5261
      900   806.303  804.7736
      1100  806.303  804.021
      1300  806.303  803.2684
      1500  806.303  802.5159
  Table 6:
    cut-off: &cut6 "1413.234"
    cells: |
      C7    P1       P2
      300   806.303  808.0007
      500   806.303  807.6819
      700   806.303  807.363
      900   806.303  807.0442
      1100  806.303  806.7253
      1300  806.303  806.4065
      1500  806.303  806.0876
      1700  806.303  805.7688

# Found by searching round values for the printed digits. A law's name stands for its rate.
recovered:
  Table 1:
    values: {G1: alpha1, alpha1: 0.15, alpha2: 0.2, alpha3: 0.2}
    says: >-
      The column α₁ is Model 2's repair rate, with inspection at 0.15 and α₂ = α₃ = 0.2.
      The table fixes only one combination of these three.
  Table 2:
    values: {G: 1, G1: alpha1, alpha1: 1.7, alpha2: 1.7, alpha3: 1.7}
    says: >-
      Model 1 repairs at rate 1, the column α₁ is Model 2's repair rate, and inspection, α₂ and α₃ are all 1.7.
      Other settings fit too.
  Table 3:
    values: {alpha1: 0.15, alpha2: 0.15, alpha3: 0.15, C2: 200}
    says: α₁ = α₂ = α₃ = 0.15 and C₂ = 200.
  Table 4:
    values: {alpha1: 0.15, alpha2: 0.15, alpha3: 0.15}
    says: α₁ = α₂ = α₃ = 0.15.
  Table 5:
    values: {alpha1: 0.2, alpha2: 0.2, alpha3: 0.2, C5: 200, C7: 200, C8: 500, C6: C6 + 200}
    says: >-
      α₁ = α₂ = α₃ = 0.2, C₅ = C₇ = 200 and C₈ = 500, with each row computed at a C₆ that is 200 above its label.
      This is a fit, chosen because it shares Table 6's settings and rows; other costs fit too.
  Table 6:
    values: {alpha1: 0.2, alpha2: 0.2, alpha3: 0.2, C5: 200, C8: 500}
    says: α₁ = α₂ = α₃ = 0.2, C₅ = 200 and C₈ = 500. Other costs fit too.

# The causes are our reading of the print (model-labelled). The verdicts are computed.
claims:
  - {table: Table 1, recovered: Table 1}
  - {table: Table 2, recovered: Table 2}
  - table: Table 3
    recovered: Table 3
    causes:
      P1: It is exactly 14 below the 806.303 of Tables 4 to 6, so perhaps mistyped; no one cost gives it.
      P2: &rounding Just over one unit in the seventh digit, as single-precision arithmetic might leave.
  - {table: Table 4, recovered: Table 4, cause: *rounding}
  - {table: Table 5, recovered: Table 5}
  - {table: Table 6, recovered: Table 6}

  - {where: Table 7, claim: "AD1 = AD2 at this α₁", printed: *cut1, crossing: [AD1, AD2], over: {alpha1: [0.03, 0.53]},
     recovered: Table 1, cause: &chart "The cut-off is not where the table's own curves cross, and may be read off the chart."}
  - {where: Table 7, claim: "AP1 = AP2 at this α₁", printed: *cut2, crossing: [AP1, AP2], over: {alpha1: [2, 2.9]},
     recovered: Table 2, cause: "The curves are so flat that rounding AP1 to seven decimals moves the crossing this far."}
  - {where: Table 7, claim: "P1 = P2 at this C₅", printed: *cut3, crossing: [P1, P2], over: {C5: [100, 1900]},
     recovered: Table 3, cause: &low "It rests on the P1 of Table 3, which is 14 too low."}
  - {where: Table 7, claim: "P1 = P2 at this C₂", printed: *cut4, crossing: [P1, P2], over: {C2: [100, 1900]},
     recovered: Table 4, cause: *chart}
  - {where: Table 7, claim: "P1 = P2 at this C₆", printed: *cut5, crossing: [P1, P2], over: {C6: [100, 1500]},
     recovered: Table 5, cause: *chart}
  - {where: Table 7, claim: "P1 = P2 at this C₇", printed: *cut6, crossing: [P1, P2], over: {C7: [300, 1700]},
     recovered: Table 6, cause: *chart}
  - {where: Fig. 8, claim: "P1 = P2 at this C₇", printed: "1424.146", crossing: [P1, P2], over: {C7: [300, 1700]},
     recovered: Table 6, cause: "Table 7 and the conclusion give 1413.234 for the same point."}

  - where: Model 1, kernel
    model: Model 1
    let: &labels {p2: 1 - p1, p3: 1 - p25 - p26, p4: p26, p5: p25}  # as the list of notation defines them
    formulas:
      <<: &shared
        q01_t: gamma1*exp(-(lambda + gamma1)*t)
        q02_t: lambda*exp(-(lambda + gamma1)*t)
        q10_t: gamma2*exp(-(gamma2 + gamma3 + lambda)*t)
        q14_t: lambda*exp(-(gamma2 + gamma3 + lambda)*t)
        q30_t: gamma4*exp(-gamma4*t)
        p01: gamma1/(lambda + gamma1)
        p02: lambda/(lambda + gamma1)
        p10: gamma2/(lambda + gamma2 + gamma3)
        p13: gamma3/(lambda + gamma2 + gamma3)
        p14: lambda/(lambda + gamma2 + gamma3)
        mu0: 1/(lambda + gamma1)
        mu1: 1/(lambda + gamma2 + gamma3)
        mu3: 1/gamma4
      q13_t: gamma3*exp(-(gamma2 + gamma3 + lambda)*t)
      q20_t: g(t)
      q40_t: p1*g(t)
      q41_t: p2*g(t)
      p20: "1"
      p30: "1"
      p40: p1
      p41: p2
      mu2: m_G
      mu4: m_G
  - where: Model 2, kernel
    model: Model 2
    let: *labels
    cause: The labels p₁ to p₅ are shuffled against the list of notation.
    formulas:
      <<: *shared
      q13_t: {printed: lambda3*exp(-(gamma2 + gamma3 + lambda)*t), cause: λ₃ is typed for γ₃.}
      q25_t: p4*h(t)
      q26_t: p5*h(t)
      q27_t: p3*h(t)
      q40_t: p1*g1(t)
      q41_t: p2*g1(t)
      q50_t: g1(t)
      q60_t: g2(t)
      q70_t: g3(t)
      p25: p1
      p26: p2
      p27: p3
      p40: p4
      p41: p5
      p50: "1"
      p60: "1"
      p70: "1"
      mu2: m_H
      mu4: m_G1
      mu5: m_G1
      mu6: m_G2
      mu7: m_G3
  - model: Model 1
    let:
      D1: (1 - p14*p41)*mu0 + p01*mu1 + p02*(1 - p14*p41)*mu2 + p01*p13*mu3 + p01*p14*mu4
    formulas:
      MTSF1: {where: (1), printed: (mu0 + p01*mu1 + p01*p13*mu3)/(p01*p14 + p02)}
      AD1: {where: (2), printed: (1 - p14*p41)*mu0/D1}
      AP1: {where: (3), printed: p01*mu1/D1}
      B1: {where: (4), printed: (p02*(1 - p14*p41)*mu2 + p01*p14*mu4)/D1}
      V1: {where: (5), printed: (p02*(1 - p14*p41) + p01*p14)/D1}
      DT1:
        where: (6)
        printed: p01*p13/D1
        corrected: p01*p13*mu3/D1
        cause: μ₃ is left out; the tables use the right form.
        effect: {P1: P1 + C4*DT1 - C4*p01*p13/D1}
      P1 + C2*B1 + C3*V1 + C4*DT1: {where: (7), claim: revenue, printed: C0*AD1 + C1*AP1}
      C0*AD1 + C1*AP1 - P1: {where: (8), claim: cost, printed: C2*B1 + C3*V1 + C4*DT1}
      P1: {where: (9), printed: (C0*AD1 + C1*AP1) - (C2*B1 + C3*V1 + C4*DT1)}
  - model: Model 2
    let:
      D2: >-
        (1 - p14*p41)*mu0 + p01*mu1 + p02*(1 - p14*p41)*mu2 + p01*p13*mu3 + p01*p14*mu4
        + p02*(1 - p14*p41)*(p25*mu5 + p26*mu6 + p27*mu7)
    formulas:
      MTSF2: {where: (10), printed: (mu0 + p01*mu1 + p01*p13*mu3)/(p01*p14 + p02)}
      AD2: {where: (11), printed: (1 - p14*p41)*mu0/D2}
      AP2: {where: (12), printed: p01*mu1/D2}
      I2: {where: (13), printed: p02*(1 - p14*p41)*mu2/D2}
      B2: {where: (14), printed: (p01*p14*mu4 + p02*p25*(1 - p14*p41)*mu5)/D2}
      BR2: {where: (15), printed: p02*p26*(1 - p14*p41)*mu6/D2}
      BRR2: {where: (16), printed: p02*p27*(1 - p14*p41)*mu7/D2}
      V2:
        where: (17)
        printed: (p02*p25*(1 - p14*p41) + p01*p14)/D2
        corrected: (p02*(1 - p14*p41) + p01*p14)/D2
        cause: A stray p₂₅, perhaps copied from (14); the tables use the right form.
        effect: {P2: P2 + C3*V2 - C3*(p02*p25*(1 - p14*p41) + p01*p14)/D2}
      DT2: {where: (18), printed: p01*p13*mu3/D2}
      P2 + C2*B2 + C3*V2 + C4*DT2 + C5*I2 + C6*BR2 + C7*BRR2 + C8*RP2:
        {where: (19), claim: revenue, printed: C0*AD2 + C1*AP2}
      C0*AD2 + C1*AP2 - P2:
        {where: (20), claim: cost, printed: C2*B2 + C3*V2 + C4*DT2 + C5*I2 + C6*BR2 + C7*BRR2 + C8*RP2}
      P2:
        where: (21)
        printed: (C0*AD2 + C1*AP2) - (C2*B2 + C3*V2 + C4*DT2 + C5*I2 - C6*BR2 - C7*BRR2 - C8*RP2)
        corrected: (C0*AD2 + C1*AP2) - (C2*B2 + C3*V2 + C4*DT2 + C5*I2 + C6*BR2 + C7*BRR2 + C8*RP2)
        cause: Three signs inside the bracket are wrong; (20) and the tables have them right.
      RP2: {where: After (21), printed: p02*p26*(1 - p14*p41)/D2}
      MTSF1: {where: Conclusion, claim: Both models have the same MTSF, printed: MTSF2}

  - {where: Graphical analysis, claim: MTSF against α₁, printed: unchanged, stays: [MTSF1, MTSF2], over: &t1 {alpha1: [0.03, 0.53]}}
  - {where: Fig. 3, claim: AD2 against α₁, printed: rises, rises: AD2, over: *t1}
  - {where: Fig. 3, claim: AD1 against α₁, printed: unchanged, stays: AD1, over: *t1}
  - {where: Fig. 4, claim: AP2 against α₁, printed: rises, rises: AP2, over: &t2 {alpha1: [2, 2.9]}}
  - {where: Fig. 4, claim: AP1 against α₁, printed: unchanged, stays: AP1, over: *t2}
  - {where: Fig. 5, claim: P2 against C₅, printed: falls, falls: P2, over: &t3 {C5: [100, 1900]}}
  - {where: Fig. 5, claim: P1 against C₅, printed: unchanged, stays: P1, over: *t3}
  - {where: Fig. 6, claim: P1 and P2 against C₂, printed: both fall, falls: [P1, P2], over: {C2: [100, 1900]}}
  - {where: Fig. 7, claim: P2 against C₆, printed: falls, falls: P2, over: &t5 {C6: [100, 1500]}}
  - {where: Fig. 7, claim: P1 against C₆, printed: unchanged, stays: P1, over: *t5}
  - {where: Fig. 8, claim: P2 against C₇, printed: falls, falls: P2, over: &t6 {C7: [300, 1700]}}
  - {where: Fig. 8, claim: P1 against C₇, printed: unchanged, stays: P1, over: *t6}
  - {where: Table 7, claim: "AD below α₁ = 0.0763", printed: &one Model 1 is better, exceeds: [AD1, AD2], over: {alpha1: [0.03, 0.0762]}}
  - {where: Table 7, claim: "AD above α₁ = 0.0763", printed: &two Model 2 is better, exceeds: [AD2, AD1],
     over: {alpha1: [0.0764, 0.53]}, recovered: Table 1}
  - {where: Table 7, claim: "AP below α₁ = 2.531", printed: *one, exceeds: [AP1, AP2], over: {alpha1: [2, 2.53]}}
  - {where: Table 7, claim: "AP above α₁ = 2.531", printed: *two, exceeds: [AP2, AP1], over: {alpha1: [2.532, 2.9]}, recovered: Table 2}
  - {where: Table 7, claim: "Profit above C₅ = 602.233", printed: *one, exceeds: [P1, P2], over: {C5: [602.234, 1900]}}
  - {where: Table 7, claim: "Profit below C₅ = 602.233", printed: *two, exceeds: [P2, P1], over: {C5: [100, 602.232]},
     recovered: Table 3, cause: *low}
  - {where: Table 7, claim: "Profit below C₂ = 595.187", printed: *one, exceeds: [P1, P2], over: {C2: [100, 595.186]}}
  - {where: Table 7, claim: "Profit above C₂ = 595.187", printed: *two, exceeds: [P2, P1], over: {C2: [595.188, 1900]},
     recovered: Table 4, cause: &near "It needs the recovered settings, and even then fails just beside the printed cut-off."}
  - {where: Table 7, claim: "Profit above C₆ = 502.123", printed: *one, exceeds: [P1, P2], over: {C6: [502.124, 1500]}}
  - {where: Table 7, claim: "Profit below C₆ = 502.123", printed: *two, exceeds: [P2, P1], over: {C6: [100, 502.122]},
     recovered: Table 5, cause: *near}
  - {where: Table 7, claim: "Profit above C₇ = 1413.234", printed: *one, exceeds: [P1, P2], over: {C7: [1413.235, 1700]}}
  - {where: Table 7, claim: "Profit below C₇ = 1413.234", printed: *two, exceeds: [P2, P1], over: {C7: [300, 1413.233]},
     recovered: Table 6, cause: *near}
