citation: >-
  Rinku and Pooja Bhatia, "A Study on Comparative Analysis of Two Stochastic Models for Single Unit footwear Machine",
  vol. 71, no. 4, 5614-5626, 2022.

# The paper gives six rates. The others are assumed: round values, not fitted to any printed result.
# The ledger searches each one's `range`, to see whether a claim depends on it.
parameters:
  beta1: {value: 0.53, kind: positive}
  beta2: {value: 1.21, kind: positive}
  gamma1: {value: 2.25, kind: positive}
  gamma2: {value: 0.53, kind: positive}
  alpha: {value: 3.53, kind: positive}
  alpha1: {value: 3.79, kind: positive}
  lambda1: {value: 0.1, kind: non-negative, range: &rates [0.01, 10]}
  lambda2: {value: 0.05, kind: non-negative, range: *rates}
  lambda3: {value: 0.1, kind: non-negative, range: *rates}
  lambda4: {value: 0.05, kind: non-negative, range: *rates}
  lambda5: {value: 0.02, kind: non-negative, range: *rates}
  a: {value: 0.5, kind: probability, range: [0.05, 1]}
  C0: {value: 4000, kind: non-negative, range: [3000, 10000]}
  C1: {value: 2000, kind: non-negative, range: &costs [100, 3000]}
  C2: {value: 500, kind: non-negative, range: *costs}
  C3: {value: 1500, kind: non-negative, range: *costs}
  C: {value: 1000, kind: non-negative, range: *costs}
  repair_law: {value: exponential, kind: [exponential, fixed, deterministic, uniform, erlang, gamma, weibull, lognormal]}
  repair_cv: {value: 0.5, kind: positive}
  seed: {value: 1, kind: count}

laws: {G1: beta1, G2: beta2, H1: gamma1, H2: gamma2, K: alpha, N: alpha1}

printed:
  T1: &T1 "0.597124"
  UT1: &UT1 "0.124374"
  DT1: &DT1 "0.207987"
  BR1: &BR1 "0.207987"
  BRP1: &BRP1 "0.557689"
  T2: &T2 "0.52633"
  UT2: &UT2 "0.389616"
  DT2: &DT2 "0.146723"
  BR2: &BR2 "0.30224"
  BRP2: &BRP2 "0.155307"
cut-offs:
  Model I: &cut1 "2849.798"
  Model II: &cut2 "2447.75"

# The wording of the findings and causes, and the weights, are model-labelled. The verdicts are computed.
findings:
  order:
    weight: changes a conclusion
    where: Numerical study; text for Figs. 3 to 6
    printed: Model II has the lower MTSF (0.52633 against 0.597124) and, in Figs. 5 and 6, the lower up time.
    should be: >-
      At the printed α and α₁, Model II has the higher MTSF and the higher up time, for any fault rates that the two
      models share.
    why: >-
      A neglected fault ends in a failure in Model I, and never in Model II. The paper's closing section and its
      printed up times put Model II ahead, as we do. Other fault rates for Model II alone could give its printed MTSF,
      but not together with its printed BRP.
  major faults:
    weight: changes a conclusion
    where: Text for Fig. 5; Conclusion
    printed: Up time falls as the rate λ₂ of major electrical faults rises.
    should be: At the printed rates of repair and replacement, it rises.
    why: >-
      Up time counts full capacity only, and replacement (γ₁ = 2.25) restores it sooner than repair (β₁ = 0.53).
      The statement is true of the time for which the machine runs at all, UT + DT.
  shares:
    weight: changes a number
    printed: >-
      UT, BR and BRP add up to 0.890050 in Model I, and to 0.847163 in Model II. Model II's MTSF and BRP imply that
      a stop lasts 0.0968 on average.
    should be: They add up to 1, and a mean stop lies between the two mean replacement times, 1/γ₁ and 1/γ₂.
    why: >-
      Both follow from the paper's own formulas, at any fault rates. The sums would fall short if the numbers left
      state 5 out of UT: the text calls it "temporarily failed", though N₁ and N₅ count it as up. That would not
      explain the short stop, and we cannot tell which values are off.
  down time:
    weight: changes a number
    where: Model II, N₆
    printed: N₆ = μ₂p₁₂p₀₁, the time spent replacing electrical parts.
    should be: N₆ = p₀₁μ₁ + p₀₃μ₃, the time at reduced capacity, as in Model I's N₂.
    why: >-
      If the time stopped was meant, the mechanical term of N₈ is missing. The printed DT₂ and BR₂ are unequal, so the
      numbers seem to use this N₆. It enters Model II's revenue, and may be why the text for Figs. 7 and 8 gives
      Model II the lower profit.
  sojourns:
    weight: typographical
    where: Mean sojourn times
    printed: μ₁ = β₁/(λ₂ + β₁) and μ₃ = β₂/(λ₄ + β₂)
    should be: μ₁ = 1/(λ₂ + β₁) and μ₃ = 1/(λ₄ + β₂)
    why: Without the fault rates, we cannot tell which form the paper's numbers use.
  last term:
    weight: perhaps only our copy
    where: Profit of Model II
    printed: P₂ ends in − C₃BRP₂ − C₃BRP₂.
    should be: It ends in − C₃BRP₂ − C.
    why: The text for Fig. 7 has P₂ fall with C, as the right form does, and our copy repeats other lines too.

claims:
  - &measure {where: Numerical study, claim: T1, number: T1, printed: *T1,
              cause: "The paper gives no fault rates, and none can give all ten values."}
  - {<<: *measure, claim: UT1, number: UT1, printed: *UT1}
  - {<<: *measure, claim: DT1, number: DT1, printed: *DT1}
  - {<<: *measure, claim: BR1, number: BR1, printed: *BR1}
  - {<<: *measure, claim: BRP1, number: BRP1, printed: *BRP1}
  - {<<: *measure, claim: T2, number: T2, printed: *T2}
  - {<<: *measure, claim: UT2, number: UT2, printed: *UT2}
  - {<<: *measure, claim: DT2, number: DT2, printed: *DT2}
  - {<<: *measure, claim: BR2, number: BR2, printed: *BR2}
  - {<<: *measure, claim: BRP2, number: BRP2, printed: *BRP2}
  - &sum {where: Numerical study, claim: "UT1 + BR1 + BRP1, summed from the print", number: UT1 + BR1 + BRP1, printed: "0.890050",
          finding: shares, cause: "These shares cover all states, so they sum to 1 for any rates."}
  - {<<: *sum, claim: "UT2 + BR2 + BRP2, summed from the print", number: UT2 + BR2 + BRP2, printed: "0.847163"}
  - &stop {where: Numerical study, claim: "Mean stop T1·BRP1/(1 − BRP1), from the print", number: T1*BRP1/(1 - BRP1),
           printed: "0.7529", finding: shares, cause: "It is an average of the two mean replacement times, weighted by the fault rates."}
  - {<<: *stop, claim: "Mean stop T2·BRP2/(1 − BRP2), from the print", number: T2*BRP2/(1 - BRP2), printed: "0.0968"}
  - {where: Numerical study, claim: "BR2 − DT2, from the print", number: BR2 - DT2, printed: "0.155517",
     cause: "The two are equal in Model I, and would be in Model II if N₆ were like N₂."}
  - {where: Numerical study, claim: MTSF of Model II, printed: below Model I, exceeds: [T1, T2],
     <<: &order {finding: order, cause: "The paper's own formulas put Model II above, as its conclusion does."}}
  - {where: Numerical study, claim: Up time of Model II, printed: above Model I, exceeds: [UT2, UT1]}
  - &cut {where: Fig. 7, claim: C at which Model I breaks even, number: P1 + C, printed: *cut1,
          cause: The paper gives no revenues or costs.}
  - {<<: *cut, claim: C at which Model II breaks even, number: P2 + C, printed: *cut2}

  - {where: Model description, claim: state 5, printed: temporarily failed,
     untested: "The formulas count state 5 as up, at full capacity, and we follow them."}
  - {where: Transition probabilities, claim: "p₂₀, p₄₀, p₅₀ and the lines after them", printed: "h₁(t)dt, h₂(t)dt, k(t)dt",
     untested: "Our copy is garbled here. The values in the numerical study are tested instead."}
  - where: Transition probabilities
    model: Model I
    let: &total {total: lambda1 + lambda3 + lambda5}
    formulas:
      p01: lambda1/total
      p03: lambda3/total
      p05: lambda5/total
      p10: G1(lambda2)
      p12: 1 - G1(lambda2)
      p20: "1"
      p40: "1"
      p52: {definition: true, printed: a}
      p01 + p03 + p05: "1"
      p10 + p12: "1"
      p30 + p34: "1"
  - {where: Transition probabilities, model: Model II, formulas: {p50: "1"}}
  - where: Exponential case
    model: Model I, exponential
    let: *total
    finding: sojourns
    cause: The numerator should be 1; as printed, these are p₁₀ and p₃₀.
    formulas:
      p12: lambda2/(lambda2 + beta1)
      p34: lambda4/(lambda4 + beta2)
      mu0: 1/total
      mu1: beta1/(lambda2 + beta1)
      mu3: beta2/(lambda4 + beta2)
      mu2: 1/gamma1
      mu4: 1/gamma2
      mu5: 1/alpha1
  - {where: Exponential case, claim: μ₅ in Model II, printed: "one μ₅, 1/α₁, and one N for both models",
     untested: "Model II's is 1/α, and our copy may have lost that line. With 1/α₁ in both, Model II is still ahead in MTSF and up time."}
  - where: Model I
    model: Model I
    let:
      D1: mu0 + mu1*p01 + mu3*p03 + mu5*p05 + mu2*(p01*p12 + p05*p52) + mu4*(p03*p34 + p05*p54)
    formulas:
      T1: (mu0 + p03*mu3 + p01*mu1 + p05*mu5)/(1 - p01*p10 - p03*p30)
      UT1: (mu0 + mu5*p05)/D1
      DT1: (p01*mu1 + p03*mu3)/D1
      BR1: (p01*mu1 + p03*mu3)/D1
      BRP1: (mu2*(p01*p12 + p05*p52) + mu4*(p34*p03 + p05*p54))/D1
      P1: {definition: true, printed: C0*UT1 + C1*DT1 - C2*BR1 - C3*BRP1 - C}
  - where: Model II
    model: Model II
    let:
      D3: mu0 + mu1*p01 + mu3*p03 + mu5*p05 + mu2*p01*p12 + mu4*p03*p34
    formulas:
      T2: (mu0 + p03*mu3 + p01*mu1 + p05*mu5)/(1 - p01*p10 - p03*p30 - p05*p50)
      UT2: (mu0 + mu5*p05)/D3
      DT2:
        printed: mu2*p12*p01/D3
        corrected: (p01*mu1 + p03*mu3)/D3
        finding: down time
        cause: N₆ is the time spent replacing electrical parts, where Model I's N₂ is the time at reduced capacity.
        effect: {P2: P2 - C1*DT2 + C1*mu2*p12*p01/D3}
      BR2: (p01*mu1 + p03*mu3)/D3
      BRP2: (mu2*p01*p12 + mu4*p34*p03)/D3
      P2:
        printed: C0*UT2 + C1*DT2 - C2*BR2 - C3*BRP2 - C3*BRP2
        corrected: C0*UT2 + C1*DT2 - C2*BR2 - C3*BRP2 - C
        finding: last term
        cause: In our copy the last term stands twice, in the place of C.

  - {where: Fig. 3, claim: MTSF against λ₁, printed: falls, falls: [T1, T2], over: &l1 {lambda1: *rates},
     cause: "A machine with a minor electrical fault can have no other fault, so more such faults can lengthen its life."}
  - &lower {where: Fig. 3, claim: MTSF of Model II, printed: below Model I, exceeds: [T1, T2], over: *l1, <<: *order}
  - {where: Fig. 4, claim: MTSF against λ₂, printed: falls, falls: [T1, T2], over: &l2 {lambda2: *rates}}
  - {<<: *lower, where: Fig. 4, over: *l2}
  - &major {where: Fig. 5, claim: Up time against λ₂, printed: falls, falls: [UT1, UT2], over: *l2, finding: major faults,
            cause: "Replacement is quicker than electrical repair, so a major fault brings full capacity back sooner."}
  - {<<: *lower, where: Fig. 5, claim: Up time of Model II, exceeds: [UT1, UT2], over: *l2}
  - {where: Fig. 6, claim: Up time against λ₄, printed: falls, falls: [UT1, UT2], over: &l4 {lambda4: *rates}}
  - {<<: *lower, where: Fig. 6, claim: Up time of Model II, exceeds: [UT1, UT2], over: *l4}
  - {where: Fig. 6, claim: The gap in up time against λ₄, printed: narrows, falls: (UT2 - UT1)^2, over: *l4,
     cause: &open It depends on values that the paper does not give.}
  - {where: Fig. 7, claim: Profit against C, printed: falls, falls: [P1, P2], over: {C: [0, 5000]}}
  - &poorer {where: Fig. 7, claim: Profit of Model II, printed: below Model I, exceeds: [P1, P2], over: {C: *costs},
             cause: "It depends on N₆, and on values that the paper does not give."}
  - {where: Fig. 8, claim: Profit against λ₂, printed: falls, falls: [P1, P2], over: *l2, cause: *open}
  - {<<: *poorer, where: Fig. 8, over: *l2}
  - {where: Fig. 8, claim: The gap in profit against λ₂, printed: narrows, falls: (P2 - P1)^2, over: *l2, cause: *open}
  - {where: Conclusion, claim: Up time against λ₁, printed: falls, falls: [UT1, UT2], over: *l1, cause: *open}
  - {<<: *major, where: Conclusion}
  - {where: Conclusion, claim: Up time against λ₃, printed: falls, falls: [UT1, UT2], over: &l3 {lambda3: *rates}, cause: *open}
  - {where: Conclusion, claim: Up time against λ₄, printed: falls, falls: [UT1, UT2], over: *l4}
  - {where: Conclusion, claim: Profit against λ₁, printed: falls, falls: [P1, P2], over: *l1, cause: *open}
  - {where: Conclusion, claim: Profit against λ₂, printed: falls, falls: [P1, P2], over: *l2, cause: *open}
  - {where: Conclusion, claim: Profit against λ₃, printed: falls, falls: [P1, P2], over: *l3, cause: *open}
  - {where: Conclusion, claim: Profit against λ₄, printed: falls, falls: [P1, P2], over: *l4, cause: *open}
  - {where: Conclusion, claim: Up time of Model II, printed: above Model I "for less time", exceeds: [UT2, UT1],
     untested: "It holds in the long run, but the paper gives no times and no measure that depends on time."}
  - {where: Conclusion, claim: "Reliability of Model II, by its MTSF", printed: above Model I "for longer duration", exceeds: [T2, T1]}
  - {where: Conclusion, claim: Cut-off points for revenue, printed: have been obtained, untested: The paper prints none.}
  - {where: Abstract, claim: Reliability as a function of time, printed: has been obtained, untested: "The paper prints only its integral, the MTSF."}
