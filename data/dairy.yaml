citation: >-
  Lalit Kumar and A. K. Sharma, "Reliability Analysis of Stochastic Model of Mini Dairy Plant with Two Output Machines".

# The values of the paper's Figure 4, and those that differ in its Figure 3.
parameters:
  alpha1: {value: 0.001, kind: non-negative}
  alpha2: {value: 0.002, kind: non-negative}
  alpha3: {value: 0.01, kind: non-negative}
  alpha4: {value: 0.02, kind: non-negative}
  lambda1: {value: 0.01, kind: positive}
  lambda2: {value: 0.02, kind: positive}
  lambda3: {value: 0.03, kind: positive}
  lambda4: {value: 0.05, kind: positive}
  C0: {value: 6000, kind: non-negative}
  C1: {value: 250, kind: non-negative}
  C2: {value: 350, kind: non-negative}
  C3: {value: 400, kind: non-negative}
  C4: {value: 450, kind: non-negative}
  figure3_alpha3: {value: [0.02, 0.03, 0.04], kind: positive}
  figure3_lambda3: {value: 0.02, kind: positive}
  figure3_lambda4: {value: 0.03, kind: positive}
  figure4_lambda4: {value: [0.05, 0.1, 0.2], kind: positive}
  horizon: {value: 500, kind: positive}  # assumed: our copy has lost the figure's axes
  repair_law: {value: exponential, kind: [exponential, fixed, deterministic, uniform, erlang, gamma, weibull, lognormal]}
  repair_cv: {value: 0.5, kind: positive}
  seed: {value: 1, kind: count}

laws: {G1: lambda1, G2: lambda2, G3: lambda3, G4: lambda4}
other symbols: [q12via9, mu_up, mu_R, mu_P, mu_H1, mu_H2]
never defined: [N2_s, D1_s]

recovered:
  Figure 4:
    measures: {total_profit: profit_rate}
    says: Figure 4 shows profit per unit time, and not the total P(t) of (36).
    found: From the text alone, since our copy has lost the figure. The total rises with t, and profit per unit time falls.
    free: 1
    against: 0
    matters: It decides whether the text for Figure 4 is right. No formula depends on it.
    finding: figure

# The wording of the findings and causes, and the weights, are model-labelled. The verdicts are computed.
findings:
  whole repair:
    weight: changes a number
    where: (14), (18), (19), (27) to (30)
    printed: D₁′ and the busy periods count a repair of H₁ or H₂ only until the next failure, by ψ₁ and ψ₂.
    should be: >-
      They count the whole repair, which goes on in states 5 to 10. At Figure 4's values availability is then 0.722,
      where (14) without its factors of 4 gives 0.833.
    why: >-
      The paper's step ψᵢ = Σ mᵢⱼ, which says that ψᵢ = mᵢ, fails where the way to the next regeneration leads through other states.
      The paper prints no availability, and the trends that it reports hold.
  fours:
    weight: typographical
    printed: The first three terms of D₁′ have a factor 4.
    should be: No such factor.
    why: The 4s may be a typesetter's slip. Taken at face value, they make availability 0.238.
  subscripts:
    weight: typographical
    printed: Z₀ in the recursion for A₁, and q₁₂⁽⁹⁾ in that for B₁.
    should be: Z₁ and q₁₂⁽⁷⁾.
    why: The solutions have the right terms.
  figure:
    weight: perhaps only our copy
    printed: The profit falls as t grows.
    should be: The profit per unit time falls. The total P(t) of (36) rises.
    why: Our copy has lost the figure, whose axis may say which is meant.
  bar:
    weight: perhaps only our copy
    printed: ψ₁ = 1 − G̃₃(a)/a, where a = α₁ + α₂ + α₄, and ψ₂ likewise.
    should be: ψ₁ = (1 − G̃₃(a))/a, and ψ₂ likewise.
    why: Every other formula is judged with the right ψ₁ and ψ₂.

claims:
  - where: Transition probabilities
    let: &sums {total: alpha1 + alpha2 + alpha3 + alpha4, a: alpha1 + alpha2 + alpha4, b: alpha1 + alpha2 + alpha3}
    formulas:
      p01: alpha3/total
      p02: alpha4/total
      p03: alpha2/total
      p04: alpha1/total
      p10: G3(a)
      p12via7: alpha4/a*(1 - G3(a))
      p13via8: alpha2/a*(1 - G3(a))
      p14via5: alpha1/a*(1 - G3(a))
      p20: G4(b)
      p21via10: alpha3/b*(1 - G4(b))
      p23via9: alpha2/b*(1 - G4(b))
      p24via6: alpha1/b*(1 - G4(b))
      p30: "1"
      p40: "1"
      p01 + p02 + p03 + p04: "1"
      p10 + p12via7 + p13via8 + p14via5: "1"
      p20 + p21via10 + p23via9 + p24via6: "1"
  - where: Sojourn times
    let: *sums
    finding: bar
    cause: The fraction bar is misplaced, perhaps only in our copy.
    formulas:
      psi0: 1/total
      psi1:
        printed: 1 - G3(alpha1 + alpha2 + alpha4)/(alpha1 + alpha2 + alpha4)
        effect: {MTSF: (psi0 + p01*(1 - G3(a)/a) + p02*psi2)/(1 - p01*p10 - p02*p20)}
      psi2: 1 - G4(alpha1 + alpha2 + alpha3)/(alpha1 + alpha2 + alpha3)
      psi3: m_G2
      psi4: m_G1
  - where: Terms of the recursions
    let: *sums
    formulas:
      Z0_t: exp(-total*t)
      Z1_t: exp(-a*t)*G3bar(t)
      Z2_t: exp(-b*t)*G4bar(t)
      Z3_t: G2bar(t)
      Z4_t: G1bar(t)
  - {where: Reliability, claim: failed states, states: failed, printed: "3, 4, 5, 6, 7, 8, 9, 10"}

  # A recursion in time is compared by its transform.
  - working: [reliability]
    formulas:
      recursion0: {where: "(1), (4)", claim: R0, printed: Z0 + q01*R1 + q02*R2}
      recursion1: {where: "(2), (5)", claim: R1, printed: Z1 + q10*R0}
      recursion2: {where: "(3), (6)", claim: R2, printed: Z2 + q20*R0}
      transform: {where: (7), claim: transform of R0, printed: (Z0 + q01*Z1 + q02*Z2)/(1 - q01*q10 - q02*q20)}
      MTSF: {where: (8), printed: (psi0 + p01*psi1 + p02*psi2)/(1 - p01*p10 - p02*p20)}
  - working: [availability]
    let: &cofactors
      U0: 1 - p12via7*p21via10
      U1: p01 + p02*p21via10
      U2: p02 + p01*p12via7
      U3: p03*(1 - p12via7*p21via10) + p01*(p13via8 + p12via7*p23via9) + p02*(p23via9 + p21via10*p13via8)
      U4: p01*(p14via5 + p12via7*p24via6) + p02*(p24via6 + p21via10*p14via5) + p04*(1 - p12via7*p21via10)
      N1: U0*psi0 + U1*psi1 + U2*psi2
      D_printed: U0*psi0 + U1*psi1 + U2*psi2 + U3*psi3 + U4*psi4  # without its factors of 4
      D_derived: U0*psi0 + U1*m1 + U2*m2 + U3*psi3 + U4*psi4
    formulas:
      recursion0: {where: (9), claim: A0, printed: Z0 + q01*A1 + q02*A2 + q03*A3 + q04*A4}
      recursion1:
        where: (10)
        claim: A1
        printed: Z0 + q10*A0 + q12via7*A2 + q13via8*A3 + q14via5*A4
        corrected: Z1 + q10*A0 + q12via7*A2 + q13via8*A3 + q14via5*A4
        finding: subscripts
        cause: Z₀ is typed for Z₁; N₁ has the right term.
        effect: {A: (U0*psi0 + U1*psi0 + U2*psi2)/D_derived}
      recursion2: {where: (11), claim: A2, printed: Z2 + q20*A0 + q21via10*A1 + q23via9*A3 + q24via6*A4}
      recursion3: {where: (12), claim: A3, printed: q30*A0}
      recursion4: {where: (13), claim: A4, printed: q40*A0}
      A*D_derived: {where: After (14), claim: N1, printed: U0*psi0 + U1*psi1 + U2*psi2}
      m1:
        where: After (14)
        claim: the mean time m₁
        printed: psi1
        finding: whole repair
        cause: The mean time to the next regeneration is the whole repair, which outlasts the stay in the state.
      m2:
        where: After (14)
        claim: the mean time m₂
        printed: psi2
        finding: whole repair
        cause: The mean time to the next regeneration is the whole repair, which outlasts the stay in the state.
      A:
        where: (14)
        printed: N1/(4*U0*psi0 + 4*U1*psi1 + 4*U2*psi2 + U3*psi3 + U4*psi4)
        corrected: N1/(U0*psi0 + U1*m1 + U2*m2 + U3*psi3 + U4*psi4)
        finding: fours
        cause: Three terms have a stray factor of 4. Here and below, the fraction bars of ψ₁ and ψ₂ are mended.
  - let: *cofactors
    formulas:
      A:
        where: (14), without the 4s
        printed: N1/(U0*psi0 + U1*psi1 + U2*psi2 + U3*psi3 + U4*psi4)
        corrected: N1/(U0*psi0 + U1*m1 + U2*m2 + U3*psi3 + U4*psi4)
        finding: whole repair
        cause: ψ₁ and ψ₂ stand where the whole mean repair times belong.
  - working: [busy, H1 repair]
    let: *cofactors
    formulas:
      recursion0: {where: (17), claim: B0, printed: q01*B1 + q02*B2 + q03*B3 + q04*B4}
      recursion1:
        where: (18)
        claim: B1, for H1
        printed: Z1 + q10*B0 + q12via7*B2 + q13via8*B3 + q14via5*B4
        corrected: (1 - G3(s))/s + q10*B0 + q12via7*B2 + q13via8*B3 + q14via5*B4
        finding: whole repair
        cause: Z₁ leaves out the repair that goes on in states 5, 7 and 8. The right first term is the transform of Ḡ₃(t). The superscript (9) is mended here.
        effect: {BH1: U1*psi1/D_derived}
      q12via7:
        where: (18)
        claim: the way from state 1 to state 2
        printed: q12via9
        corrected: q12via7
        finding: subscripts
        cause: The superscript (9) is typed for (7).
      transform: {where: (22) to (26), claim: transform of B0, printed: N2_s/D1_s}
  - working: [busy, H2 repair]
    let: *cofactors
    formulas:
      recursion2:
        where: (19)
        claim: B2, for H2
        printed: Z2 + q20*B0 + q21via10*B1 + q23via9*B3 + q24via6*B4
        corrected: (1 - G4(s))/s + q20*B0 + q21via10*B1 + q23via9*B3 + q24via6*B4
        finding: whole repair
        cause: Z₂ leaves out the repair that goes on in states 6, 9 and 10. The right first term is the transform of Ḡ₄(t).
        effect: {BH2: U2*psi2/D_derived}
  - {working: [busy, P repair], formulas: {recursion3: {where: (20), claim: "B3, for P", printed: Z3 + q30*B0}}}
  - {working: [busy, R repair], formulas: {recursion4: {where: (21), claim: "B4, for R", printed: Z4 + q40*B0}}}
  - let: *cofactors
    finding: whole repair
    cause: The busy periods share the denominator of (14), taken here without its 4s; those of H₁ and H₂ also leave out states 5 to 10.
    formulas:
      BR*D_derived:
        where: After (27)
        claim: numerator for R
        printed: (p04 + p01*p14via5 + p02*p24via6 + p01*p12via7*p24via6 + p02*p21via10*p14via5 - p04*p12via7*p21via10)*psi4
      BP*D_derived:
        where: After (30)
        claim: numerator for P
        printed: (p03 + p01*p13via8 + p02*p23via9 + p01*p12via7*p23via9 + p02*p21via10*p13via8 - p03*p12via7*p21via10)*psi3
      BR: {where: (27), printed: U4*psi4/D_printed, corrected: U4*psi4/D_derived}
      BP: {where: (28), printed: U3*psi3/D_printed, corrected: U3*psi3/D_derived}
      BH1: {where: (29), printed: U1*psi1/D_printed, corrected: U1*m1/D_derived}
      BH2: {where: (30), printed: U2*psi2/D_printed, corrected: U2*m2/D_derived}
      profit_to_t: {where: (36), claim: profit up to t, definition: true, printed: C0*mu_up - C1*mu_R - C2*mu_P - C3*mu_H1 - C4*mu_H2}
      P: {where: (37), definition: true, printed: C0*A - C1*BR - C2*BP - C3*BH1 - C4*BH2}
  - {where: "Before (1), after (14), and (27)", claim: three steps of the working,
     printed: "q₀₁(t) and q₀₂(t) in an integral over u; a star on q in the integral for mᵢⱼ; no factor s in the last limit of (27)",
     untested: "These look like slips of type, perhaps only in our copy. Each time the next step is taken as if they were not there."}

  - {where: Fig. 3, claim: MTSF against α₄, printed: falls, falls: MTSF,
     at: &figure3 {lambda3: 0.02, lambda4: 0.03}, over: {alpha4: [0.001, 1], alpha3: [0.02, 0.04]}}
  - {where: Fig. 3, claim: MTSF against α₃, printed: falls, falls: MTSF,
     at: *figure3, over: {alpha3: [0.02, 0.04], alpha4: [0.001, 1]}}
  - &figure4 {where: Fig. 4, claim: Profit against t, printed: falls, falls: total_profit, recovered: Figure 4,
              over: {t: [1, 500], lambda4: [0.05, 0.2]}, points: [8, 3]}
  - {<<: *figure4, claim: The fall in profit against λ₄, printed: slower for a larger λ₄,
     and: {rises: total_profit, over: {lambda4: [0.05, 0.2], t: [1, 500]}, points: 3}}
