// The response time of M/M/1 under processor sharing. It is also the wait, of the jobs that have one, in random order.

const STEP = 0.1

/**
 * Flatto's integral, as a mixture of exponential times whose rates are in units of 1/(the mean):
 * P(T > t) = 2(1 − ρ)·∫ e^((2ξ − θ)·cot θ)/(e^(π·cot θ) + 1) · sin θ/r² · e^(−rμt) dθ over 0 < θ < π,
 * where r = 1 − 2√ρ·cos θ + ρ and ξ is the angle of e^(iθ) − √ρ.
 */
export function sharedSpectrum(load: number): { chance: number; rate: number }[] {
  const root = Math.sqrt(load)
  const gap = (1 - load) / (1 + root)
  const spectrum = []
  // The trapezoidal rule in u, with θ = π/(1 + e^(−u)), since the mass moves to θ ≈ 1 − ρ as the load nears 1.
  for (let u = Math.log(gap) - 7; u < 16; u += STEP) {
    const angle = Math.PI / (1 + Math.exp(-u))
    const [sin, cot, versine] = [Math.sin(angle), 1 / Math.tan(angle), 2 * Math.sin(angle / 2) ** 2]
    const r = gap * gap + 2 * root * versine
    const lead = Math.atan2(gap - versine, sin)
    // With ξ = π/2 − lead, the first factor is e^(−(2·lead + θ)·cot θ)/(1 + e^(−π·cot θ)), arranged not to overflow.
    const factor =
      Math.exp(-(2 * lead + angle) * cot + Math.PI * Math.min(0, cot)) /
      (1 + Math.exp(-Math.PI * Math.abs(cot)))
    const width = (STEP * angle) / (1 + Math.exp(u))
    spectrum.push({ chance: (2 * (1 - load) * factor * sin * width) / (r * r), rate: r / (1 - load) })
  }
  return spectrum
}
