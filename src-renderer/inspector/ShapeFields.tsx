import { useMemo } from 'react'
import { formatForEditing, formatNumber } from '../../src-shared/base/display.js'
import { meanOf } from '../../src-shared/base/sums.js'
import {
  empiricalFrom,
  lognormalFrom,
  percentilesOfLognormal,
} from '../../src-shared/model/edits/durations.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { DISTRIBUTIONS, type Service, type Shape } from '../../src-shared/model/schema.js'
import {
  branchChance,
  MAX_COXIAN_PHASES,
  phaseCount,
  reshaped,
  SHAPE_NAMES,
  shapeFault,
  variability,
} from '../../src-shared/model/shapes.js'
import { scvOf } from '../../src-shared/network/moments.js'
import { densityOutline } from '../../src-shared/solver/distributions/density.js'
import { ListField, QuantityField, SelectField, TextField } from '../controls/Fields.js'
import { Hint } from '../controls/Hint.js'

const PLOT = { width: 150, height: 40, end: 3, steps: 75 }
const SCV_HINT =
  'The squared coefficient of variation: 0 is constant, 1 exponential, and more makes queues longer.'

function ShapePlot({ shape }: { shape: Shape | undefined }) {
  const { width, height, end, steps } = PLOT
  const heights = useMemo(() => densityOutline(shape, end, steps), [shape, end, steps])
  const points = heights
    .map((level, at) => `${((at + 0.5) * width) / steps},${(height - (height - 3) * level).toFixed(1)}`)
    .join(' ')
  return (
    <div className="shape-plot">
      <Hint text={SCV_HINT} side="left">
        <span tabIndex={0}>c² = {formatNumber(scvOf(shape), 3)}</span>
      </Hint>
      <svg viewBox={`0 0 ${width} ${height + 12}`} role="img" aria-label="How likely each time is">
        {heights.length > 0 && <polygon points={`1,${height} ${points} ${width},${height}`} />}
        <polyline points={heights.length ? points : `${width / end},${height} ${width / end},2`} />
        <path d={`M0 ${height}H${width}M${width / end} ${height}v3`} />
        <text x={width / end} y={height + 11}>
          mean
        </text>
      </svg>
    </div>
  )
}

const shortened = (time: number) => Number(time.toPrecision(4))

function PercentileFields({ duration, set }: { duration: Service; set: (patch: Service) => void }) {
  const { p50, p99 } = percentilesOfLognormal(duration)
  return (
    <>
      <QuantityField
        label="p50"
        hint="The median. Typing it and the p99 sets the mean and the variability."
        kind="time"
        range={ranges.positive}
        value={shortened(p50)}
        onCommit={(typed = p50) => set(lognormalFrom(typed, typed < p99 ? p99 : (typed * p99) / p50))}
      />
      <QuantityField
        label="p99"
        hint="99% of the times are this long or shorter."
        kind="time"
        range={ranges.positive}
        value={shortened(p99)}
        onCommit={(typed = p99) => set(lognormalFrom(p50, typed))}
      />
    </>
  )
}

/** Without a mean, the times give only the shape. */
function MeasuredTimesField({ duration, set }: { duration: Service; set: (patch: Service) => void }) {
  const { mean, values = [] } = duration
  const scale = mean ? mean / meanOf(values) : 1
  const commit = (text: string) => {
    const measured = empiricalFrom(text)
    set(mean === undefined ? { values: measured.values } : measured)
  }
  return (
    <TextField
      label="Measured times"
      hint="Paste a column of times, such as 12 ms. A number alone is seconds. More than 1,000 are thinned."
      isMultiline
      value={values.map((value) => formatForEditing(shortened(value * scale), 'time')).join('\n')}
      onCommit={commit}
    />
  )
}

interface ShapeFieldsProps<T extends Service> {
  label: string
  shape: T | undefined
  onChange: (shape: Shape) => void
}

export function ShapeFields<T extends Service>({ label, shape, onChange }: ShapeFieldsProps<T>) {
  const { distribution = 'exponential', phases, p, scv, phaseMeans = [], continue: goOn = [] } = shape ?? {}
  const set = (patch: Service) => onChange({ ...shape, ...patch })
  const fitted = (chances: number[], count: number) =>
    Array.from({ length: count - 1 }, (_, at) => chances.at(at) ?? 0.5)
  return (
    <>
      <SelectField
        label={label}
        hint="How times spread around their mean. The shape never changes the mean."
        value={distribution}
        options={DISTRIBUTIONS.map((each) => [each, SHAPE_NAMES[each]])}
        onChange={(chosen) => onChange(reshaped(shape, chosen))}
      />
      {distribution === 'erlang' && (
        <QuantityField
          label="Phases"
          hint="Equal exponential phases in a row. More are more regular."
          kind="count"
          range={phaseCount}
          value={phases}
          onCommit={(value) => set({ phases: value })}
        />
      )}
      {distribution === 'hyperexponential' && (
        <QuantityField
          label="First branch"
          hint="The share of jobs in the first of two branches, each of which brings half the work."
          kind="fraction"
          range={branchChance}
          value={p}
          onCommit={(value) => set({ p: value })}
        />
      )}
      {(distribution === 'lognormal' || distribution === 'general') && (
        <QuantityField
          label="Variability c²"
          hint={SCV_HINT}
          kind="number"
          range={variability}
          value={scv}
          onCommit={(value) => set({ scv: value })}
        />
      )}
      {distribution === 'lognormal' && !!shape?.mean && <PercentileFields duration={shape} set={set} />}
      {distribution === 'empirical' && shape && <MeasuredTimesField duration={shape} set={set} />}
      {distribution === 'coxian' && (
        <>
          <ListField
            label="Phase means"
            hint="Relative to one another, such as 1, 4, 2."
            kind="number"
            range={ranges.positive}
            length={[1, MAX_COXIAN_PHASES]}
            value={phaseMeans}
            onCommit={(means) => set({ phaseMeans: means, continue: fitted(goOn, means.length) })}
          />
          {phaseMeans.length > 1 && (
            <ListField
              label="Go on"
              hint="The chance of going on after each phase but the last."
              kind="fraction"
              range={ranges.probability}
              length={[phaseMeans.length - 1, phaseMeans.length - 1]}
              value={goOn}
              onCommit={(chances) => set({ continue: chances })}
            />
          )}
        </>
      )}
      {!shapeFault(shape ?? {}) && <ShapePlot shape={shape} />}
    </>
  )
}
