// `npm run bench` runs every part; `npm run bench -- octave growth` runs those.
import { measureApproximations } from './approximations.js'
import { measureChains } from './chains.js'
import { measureCoverage } from './coverage.js'
import { measureDrawings } from './drawings.js'
import { measureFeatureEstimates } from './feature-estimates.js'
import { measureGrowth } from './growth.js'
import { measureLinearizer } from './linearizer.js'
import { measureLoadLogs } from './load-logs.js'
import { measureMonitoring } from './monitoring.js'
import { raceOctave } from './octave.js'
import { measurePercentiles } from './percentiles.js'
import { measureSimulator } from './simulator.js'
import { measureSweeps } from './sweeps.js'
import { measureTimeline } from './timeline.js'
import { measureTraces } from './traces.js'
import { measureVerdicts } from './verdicts.js'
import { measureWindow } from './window.js'

const PARTS: Record<string, () => void | Promise<void>> = {
  octave: raceOctave,
  growth: measureGrowth,
  chains: measureChains,
  sweeps: measureSweeps,
  simulator: measureSimulator,
  verdicts: measureVerdicts,
  timeline: measureTimeline,
  traces: measureTraces,
  monitoring: measureMonitoring,
  logs: measureLoadLogs,
  drawings: measureDrawings,
  window: measureWindow,
  coverage: measureCoverage,
  approximations: measureApproximations,
  features: measureFeatureEstimates,
  linearizer: measureLinearizer,
  percentiles: measurePercentiles,
}

const asked = process.argv.slice(2)
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`)
  process.exitCode = 2
} else for (const name of asked.length ? asked : Object.keys(PARTS)) await PARTS[name]()
