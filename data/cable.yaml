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
  alpha1: {value: 0.05, kind: positive, range: [0.01, 10]}  # assumed: Table 7 gives no inspection rate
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

# Inferences from the printed digits. A law's name stands for its rate.
recovered:
  Table 1:
    values: {G1: alpha1, alpha1: 0.15, alpha2: 0.2, alpha3: 0.2}
    says: The column α₁ is Model 2's repair rate, with inspection at 0.15 and α₂ = α₃ = 0.2.
    found: >-
      1/AD2 is a straight line in the mean time of any one job. For inspection its slope must be λ = 0.003, however long
      the other jobs take. The printed slope is 0.00198, which is that for repair. We then searched for round values of the
      other three rates, of which the table fixes only one combination.
    free: 4
    against: 2
    matters: Without it, Model 2 is never the more available.
    finding: availability
  Table 2:
    values: {G: 1, G1: alpha1, alpha1: 1.7, alpha2: 1.7, alpha3: 1.7}
    says: Model 1 repairs at rate 1, the column α₁ is Model 2's repair rate, and inspection, α₂ and α₃ are all 1.7.
    found: By a search of round values, with the column read as in Table 1. The table fixes only one combination of the last three rates.
    free: 5
    against: 3
    matters: Without it, Model 2 is never the more available.
    finding: availability
  Table 3:
    values: {alpha1: 0.15, alpha2: 0.15, alpha3: 0.15, C2: 200}
    says: α₁ = α₂ = α₃ = 0.15 and C₂ = 200.
    found: >-
      By trying Table 4's 20 rates, each with one cost changed to a whole hundred from 0 to 2000: any of the repairman's costs
      but the one that the table varies. One of these 2,100 settings fits. The column P2 is a straight line.
    free: 4
    against: 2
    matters: It gives the column P2, but not P1.
    finding: settings
  Table 4:
    values: {alpha1: 0.15, alpha2: 0.15, alpha3: 0.15}
    says: α₁ = α₂ = α₃ = 0.15.
    found: >-
      By trying one value for all three rates, from 0.05 to 1 in steps of 0.05. One of these 20 gives the column P2, a straight
      line, to seven digits.
    free: 3
    against: 2
    matters: It moves the cut-off. At the stated α₂ and α₃, Model 2 still wins at a high C₂, if α₁ is above 0.089.
    finding: settings
  Table 5:
    values: {alpha1: 0.2, alpha2: 0.2, alpha3: 0.2, C5: 200, C7: 200, C8: 1500}
    says: α₁ = α₂ = α₃ = 0.2, C₅ = C₇ = 200 and C₈ = 1500.
    found: >-
      As for Table 3, but with three costs changed, since fewer will not do. One of these 1,852,200 settings fits.
      The column P2 is a straight line.
    free: 6
    against: 2
    matters: Without it, Model 2 never earns more, whatever C₆ and α₁ are.
    finding: settings
  Table 6:
    values: {alpha1: 0.2, alpha2: 0.2, alpha3: 0.2, C5: 200, C8: 500}
    says: α₁ = α₂ = α₃ = 0.2, C₅ = 200 and C₈ = 500.
    found: >-
      As for Table 3, but with two costs changed, since one will not do. One of these 88,200 settings fits.
      The column P2 is a straight line.
    free: 5
    against: 2
    matters: Without it, Model 2 never earns more, whatever C₇ and α₁ are.
    finding: settings

# The wording of the findings and causes, and the weights, are model-labelled. The verdicts are computed.
findings:
  availability:
    weight: changes a conclusion
    where: Tables 1, 2 and 7; Conclusion
    printed: Model 2 is the more available once the inspection rate α₁ exceeds 0.0763 (AD) or 2.531 (AP).
    should be: At the values of Table 7, Model 2 is the less available at every inspection rate.
    why: >-
      Its three kinds of work are no quicker than Model 1's repair, so inspection only adds time.
      We infer that the column headed α₁ is Model 2's repair rate, and that other rates differ from Table 7's too.
  first profit:
    weight: changes a conclusion
    where: Tables 3 and 7; Conclusion
    printed: P1 = 792.303, so Model 2 earns more if C₅ is below 602.233.
    should be: P1 = 806.303, as in Tables 4 to 6, or 801.080 at the C₂ that we infer for this table. Both exceed every P2 in it.
    why: >-
      It may be a typing slip. To give 792.303, C₂ would have to be 368, which the paper nowhere uses.
      Even as printed, the two columns cross at 617.8. At the settings that we infer, Model 2 does earn more, but only if C₅ is below 53.
  settings:
    weight: changes a number
    where: Tables 3 to 7
    printed: The profits are computed at the values of Table 7, which give no α₁.
    should be: These tables need other values than Table 7's, and not the same ones for all.
    why: >-
      At the stated values, no α₁ gives the printed columns of P2. Round values that we infer do give them, all with faster replacement and
      reconditioning. If Table 7 listed those, Tables 4 to 6 would stand as they are.
      Of the four costs that the tables vary, only a high repair cost C₂ lets Model 2 earn more at the stated values.
  cut-offs:
    weight: changes a number
    where: Table 7; Figs. 3 and 6 to 8; Conclusion
    printed: The models are equal at α₁ = 0.0763, C₂ = 595.187, C₆ = 502.123 and C₇ = 1413.234 (1424.146 under Fig. 8).
    should be: The curves through the printed tables cross at 0.0493, 597.7, 493.6 and 1365.
    why: >-
      The cut-offs may have been read off the charts: a straight line between the first two rows of Table 1 crosses at 0.080.
      Which model leads on each side is as the paper says, and the three costs are off by less than 5%.
  down time:
    weight: typographical
    printed: DT1 = p₀₁p₁₃/D₁
    should be: DT1 = p₀₁p₁₃μ₃/D₁
    why: The printed profits agree with the right form.
  visits:
    weight: typographical
    printed: V2 has a factor p₂₅ in its first term.
    should be: No such factor, since every failure brings a visit.
    why: As printed, it counts only the repairs. The printed profits agree with the right form, at the settings that we infer.
  signs:
    weight: typographical
    printed: C₆, C₇ and C₈ have minus signs inside the bracket of costs.
    should be: Plus signs, as in (20).
  labels:
    weight: typographical
    where: Notation; Model 2, kernel; Table 7
    printed: The chances of repair and of replacement are p₅ and p₄ in the notation, p₄ and p₅ in q₂₅ and q₂₆, and then p₁ and p₂.
    should be: One pair of labels, with the values of p₂₅ and p₂₆.
    why: The list of notation, the kernel and Table 7 use p₁ to p₅ in different senses. No result is affected.
  letters:
    weight: perhaps only our copy
    where: Model 2, kernel; Table 7
    printed: λ₃ in q₁₃, and γ = 0.003.
    should be: γ₃ in q₁₃, and λ = 0.003.
    why: Our copy was converted from PDF, which may have confused the two letters.

claims:
  - {table: Table 1, recovered: Table 1}
  - {table: Table 2, recovered: Table 2}
  - {table: Table 3, recovered: Table 3, finding: first profit, cause: "Tables 4 to 6 print 806.303 for the same values."}
  - {table: Table 4, recovered: Table 4}
  - {table: Table 5, recovered: Table 5}
  - {table: Table 6, recovered: Table 6}

  - {where: Table 7, claim: "AD1 = AD2 at this α₁", printed: *cut1, crossing: [AD1, AD2], over: {alpha1: [0.03, 0.53]},
     recovered: Table 1, <<: &chart {finding: cut-offs, cause: "The table's own curves cross elsewhere."}}
  - {where: Table 7, claim: "AP1 = AP2 at this α₁", printed: *cut2, crossing: [AP1, AP2], over: {alpha1: [2, 2.9]},
     recovered: Table 2, cause: &flat "The curves are so flat that the table does not fix the crossing this closely."}
  - {where: Table 7, claim: "P1 = P2 at this C₅", printed: *cut3, crossing: [P1, P2], over: {C5: [100, 1900]},
     recovered: Table 3, <<: &low {finding: first profit, cause: "It rests on the P1 of Table 3."}}
  - {where: Table 7, claim: "P1 = P2 at this C₂", printed: *cut4, crossing: [P1, P2], over: {C2: [100, 1900]},
     recovered: Table 4, <<: *chart}
  - {where: Table 7, claim: "P1 = P2 at this C₆", printed: *cut5, crossing: [P1, P2], over: {C6: [100, 1500]},
     recovered: Table 5, <<: *chart}
  - {where: Table 7, claim: "P1 = P2 at this C₇", printed: *cut6, crossing: [P1, P2], over: {C7: [300, 1700]},
     recovered: Table 6, <<: *chart}
  - {where: Fig. 8, claim: "P1 = P2 at this C₇", printed: "1424.146", crossing: [P1, P2], over: {C7: [300, 1700]},
     recovered: Table 6, finding: cut-offs, cause: "Table 7 and the conclusion give 1413.234 for the same point."}

  # Our diagrams copy each model's initial and failed states from the paper, so those have no rows.
  - &regenerative
    where: Model 1
    claim: regenerative states
    printed: "0, 1, 3"
    untested: >-
      These are regenerative, but so is every other state, as the paper's own kernel has it.
      It is wrong only if it is meant as a full list.
  - {<<: *regenerative, where: Model 2}
  - where: Before Model 1
    claim: failed states in Fig. 1
    printed: "2, 4, 5, 6, 7"
    untested: That is right for Fig. 2, or for both models together. Model 1 has no states 5 to 7.
  - where: Introduction
    claim: what Model 2 does after a failure
    printed: it inspects first
    untested: Its kernel inspects only the failures at high demand, and we follow that. The text does not say which it means.
  - where: Table 7
    claim: the failure rate
    printed: γ = 0.003
    untested: The paper defines no such γ, and gives no λ. We read it as λ, which gives the printed AD1.

  - where: Model 1, kernel
    model: Model 1
    let: &labels {p2: 1 - p1, p3: 1 - p25 - p26, p4: p1, p5: 1 - p1}  # Table 7 prints p₄ = .665 = p₁ and p₅ = 1 − p₄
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
    finding: labels
    cause: &senses Table 7 gives these labels other values, and they change their meaning from place to place.
    formulas:
      <<: *shared
      q13_t: {printed: lambda3*exp(-(gamma2 + gamma3 + lambda)*t), finding: letters, cause: λ₃ stands for γ₃.}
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
  - where: Notation
    model: Model 2
    let: *labels
    finding: labels
    cause: *senses
    formulas:
      p25: {claim: the chance of repair, printed: p5}
      p26: {claim: the chance of replacement, printed: p4}
  # The paper repeats these formulas unchanged after (9) and (21), and the MTSF under Graphical analysis.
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
        finding: down time
        cause: μ₃ is left out; the tables agree with the right form.
        effect: {P1: P1 + C4*DT1 - C4*p01*p13/D1}
      P1: {where: (7) to (9), definition: true, printed: (C0*AD1 + C1*AP1) - (C2*B1 + C3*V1 + C4*DT1)}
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
        finding: visits
        cause: A stray p₂₅, perhaps copied from (14).
        effect: {P2: P2 + C3*V2 - C3*(p02*p25*(1 - p14*p41) + p01*p14)/D2}
      DT2: {where: (18), printed: p01*p13*mu3/D2}
      P2:
        where: (21)
        printed: (C0*AD2 + C1*AP2) - (C2*B2 + C3*V2 + C4*DT2 + C5*I2 - C6*BR2 - C7*BRR2 - C8*RP2)
        corrected: (C0*AD2 + C1*AP2) - (C2*B2 + C3*V2 + C4*DT2 + C5*I2 + C6*BR2 + C7*BRR2 + C8*RP2)
        finding: signs
        cause: Three signs inside the bracket are wrong; (20) has them right.
      RP2: {where: After (21), printed: p02*p26*(1 - p14*p41)/D2}
      MTSF1: {where: Conclusion, claim: Both models have the same MTSF, printed: MTSF2}

  - {where: Graphical analysis, claim: MTSF against α₁, printed: unchanged, stays: [MTSF1, MTSF2], over: &t1 {alpha1: [0.03, 0.53]}}
  - {where: Fig. 3, claim: AD2 against α₁, printed: rises, rises: AD2, over: *t1}
  - {where: Fig. 3, claim: AD1 against α₁, printed: unchanged, stays: AD1, over: *t1}
  - {where: Fig. 4, claim: AP2 against α₁, printed: rises, rises: AP2, over: &t2 {alpha1: [2, 2.9]}}
  - {where: Fig. 4, claim: AP1 against α₁, printed: unchanged, stays: AP1, over: *t2}
  - {where: Fig. 4, claim: "AD2 and AD1 against α₁ (so the text, where the figure has AP)", printed: "rises, and unchanged",
     rises: AD2, over: *t2, and: {stays: AD1, over: *t2}}
  - {where: Introduction, claim: "Profit as a quicker inspection raises availability", printed: rises,
     rises: [AD2 + AP2, P2], over: *t1}
  - {where: Fig. 5, claim: P2 against C₅, printed: falls, falls: P2, over: &t3 {C5: [100, 1900]}}
  - {where: Fig. 5, claim: P1 against C₅, printed: unchanged, stays: P1, over: *t3}
  - {where: Fig. 6, claim: P1 and P2 against C₂, printed: both fall, falls: [P1, P2], over: {C2: [100, 1900]}}
  - {where: Fig. 7, claim: P2 against C₆, printed: falls, falls: P2, over: &t5 {C6: [100, 1500]}}
  - {where: Fig. 7, claim: P1 against C₆, printed: unchanged, stays: P1, over: *t5}
  - {where: Fig. 8, claim: P2 against C₇, printed: falls, falls: P2, over: &t6 {C7: [300, 1700]}}
  - {where: Fig. 8, claim: P1 against C₇, printed: unchanged, stays: P1, over: *t6}

  # Each comparison has two halves, which must hold at the same settings: first its direction, then with its cut-off.
  - {where: Fig. 3, claim: "AD as α₁ rises", printed: Model 2 overtakes, recovered: Table 1,
     exceeds: [AD1, AD2], at: {alpha1: 0.03}, and: {exceeds: [AD2, AD1], at: {alpha1: 0.53}}}
  - {where: Table 7, claim: "AD on each side of α₁ = 0.0763", printed: "Model 1 is better below, Model 2 above",
     recovered: Table 1, <<: *chart, exceeds: [AD1, AD2], over: {alpha1: [0.03, 0.0762]},
     and: {exceeds: [AD2, AD1], over: {alpha1: [0.0764, 0.53]}}}
  - {where: Fig. 4, claim: "AP as α₁ rises", printed: Model 2 overtakes, recovered: Table 2,
     exceeds: [AP1, AP2], at: {alpha1: 2}, and: {exceeds: [AP2, AP1], at: {alpha1: 2.9}}}
  - {where: Table 7, claim: "AP on each side of α₁ = 2.531", printed: "Model 1 is better below, Model 2 above",
     recovered: Table 2, cause: *flat, exceeds: [AP1, AP2], over: {alpha1: [2, 2.53]},
     and: {exceeds: [AP2, AP1], over: {alpha1: [2.532, 2.9]}}}
  - {where: Fig. 5, claim: "Profit as C₅ rises", printed: Model 1 overtakes, recovered: Table 3, <<: *low,
     exceeds: [P2, P1], at: {C5: 100}, and: {exceeds: [P1, P2], at: {C5: 1900}}}
  - {where: Table 7, claim: "Profit on each side of C₅ = 602.233", printed: "Model 2 is better below, Model 1 above",
     recovered: Table 3, <<: *low, exceeds: [P2, P1], over: {C5: [100, 602.232]},
     and: {exceeds: [P1, P2], over: {C5: [602.234, 1900]}}}
  - {where: Fig. 6, claim: "Profit as C₂ rises", printed: Model 2 overtakes, recovered: Table 4,
     exceeds: [P1, P2], at: {C2: 100}, and: {exceeds: [P2, P1], at: {C2: 1900}}}
  - {where: Table 7, claim: "Profit on each side of C₂ = 595.187", printed: "Model 1 is better below, Model 2 above",
     recovered: Table 4, <<: *chart, exceeds: [P1, P2], over: {C2: [100, 595.186]},
     and: {exceeds: [P2, P1], over: {C2: [595.188, 1900]}}}
  - {where: Fig. 7, claim: "Profit as C₆ rises", printed: Model 1 overtakes, recovered: Table 5,
     exceeds: [P2, P1], at: {C6: 100}, and: {exceeds: [P1, P2], at: {C6: 1500}}}
  - {where: Table 7, claim: "Profit on each side of C₆ = 502.123", printed: "Model 2 is better below, Model 1 above",
     recovered: Table 5, <<: *chart, exceeds: [P2, P1], over: {C6: [100, 502.122]},
     and: {exceeds: [P1, P2], over: {C6: [502.124, 1500]}}}
  - {where: Fig. 8, claim: "Profit as C₇ rises", printed: Model 1 overtakes, recovered: Table 6,
     exceeds: [P2, P1], at: {C7: 300}, and: {exceeds: [P1, P2], at: {C7: 1700}}}
  - {where: Table 7, claim: "Profit on each side of C₇ = 1413.234", printed: "Model 2 is better below, Model 1 above",
     recovered: Table 6, <<: *chart, exceeds: [P2, P1], over: {C7: [300, 1413.233]},
     and: {exceeds: [P1, P2], over: {C7: [1413.235, 1700]}}}
