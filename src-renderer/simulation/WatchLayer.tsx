// Jobs as dots on the routes, and the controls of Watch mode.
import './simulation.css'
import { Panel, ViewportPortal } from '@xyflow/react'
import { Pause, Play, X } from 'lucide-react'
import { useEffect, useRef } from 'react'
import { formatNumber, formatQuantity } from '../../src-shared/base/display.js'
import { messageOf } from '../../src-shared/base/problems.js'
import { lineData } from '../../src-shared/diagram/line-data.js'
import type { Path } from '../../src-shared/diagram/paths.js'
import { routeKey } from '../../src-shared/model/lookup.js'
import { IconButton } from '../controls/Buttons.js'
import { useModel } from '../state/document.js'
import { useSimulation } from '../state/simulation.js'
import { useSolution } from '../state/solution.js'
import { prefersStillness, SlowRun, toggleWatching, useWatch, type Trip } from '../state/watch.js'

const TRIP_TIME = 550
const MAX_DOTS = 150
/** How often the stations' figures change, in milliseconds. Without motion it is slow enough to read. */
const REFRESH = { usual: 80, still: 1000 }

function launch(
  layer: HTMLElement,
  { classIndex, nodes, isDropped }: Trip,
  paths: ReadonlyMap<string, Path>,
): void {
  const points = nodes
    .slice(1)
    .flatMap((to, at) => paths.get(routeKey({ from: nodes[at], to }))?.points ?? [])
  if (points.length < 2 || layer.childElementCount >= MAX_DOTS) return
  const dot = layer.appendChild(
    Object.assign(document.createElement('div'), { className: isDropped ? 'job dropped' : 'job' }),
  )
  dot.style.setProperty('offset-path', `path("${lineData(points)}")`)
  dot.style.setProperty('--job', `var(--series${classIndex % 6})`)
  const ending = isDropped
    ? [
        { offsetDistance: '100%', opacity: 1, offset: 0.6 },
        { offsetDistance: '100%', opacity: 0 },
      ]
    : [{ offsetDistance: '100%' }]
  dot.animate([{ offsetDistance: '0%' }, ...ending], TRIP_TIME / (isDropped ? 0.6 : 1)).onfinish = () =>
    dot.remove()
}

function Controls() {
  const { isPaused, speed, clock, fault } = useWatch()
  const model = useModel()
  return (
    <Panel position="top-right" className="floating watch-controls" aria-label="Watch">
      <IconButton
        label={isPaused ? 'Play' : 'Pause'}
        icon={isPaused ? Play : Pause}
        disabled={!!fault}
        onClick={() => useWatch.setState({ isPaused: !isPaused })}
      />
      {fault ? (
        <p role="alert">{fault}</p>
      ) : (
        <>
          <input
            type="range"
            aria-label="Speed"
            min={-3}
            max={7}
            value={speed}
            onChange={({ target }) => useWatch.setState({ speed: Number(target.value) })}
          />
          <span>{formatNumber(2 ** speed)}×</span>
          <span role="timer">{formatQuantity(clock, 'time', { ...model, digits: 3 })}</span>
        </>
      )}
      <IconButton label="Stop watching" icon={X} onClick={toggleWatching} />
    </Panel>
  )
}

export default function WatchLayer({ paths }: { paths: ReadonlyMap<string, Path> }) {
  // The solved model changes with every edit but a move, which is when the run must start again.
  const model = useSolution((state) => state.solution?.model)
  const isPaused = useWatch((state) => state.isPaused)
  const layer = useRef<HTMLDivElement>(null)
  const latestPaths = useRef(paths)
  useEffect(() => void (latestPaths.current = paths), [paths])
  useEffect(
    () =>
      layer.current
        ?.getAnimations({ subtree: true })
        .forEach((each) => (isPaused ? each.pause() : each.play())),
    [isPaused],
  )

  useEffect(() => {
    if (!model) return
    let [run, frame, last, shown]: [SlowRun | undefined, number, number | undefined, number] = [
      undefined,
      0,
      undefined,
      -Infinity,
    ]
    const step = (now: number) => {
      const { isPaused: isHeld, speed } = useWatch.getState()
      const isStill = prefersStillness()
      try {
        run ??= new SlowRun(model, useSimulation.getState().options.seed)
        const trips = isHeld
          ? []
          : run.advance((Math.min(100, now - (last ?? now)) / 1000) * run.pace * 2 ** speed)
        if (layer.current && !isStill)
          for (const trip of trips) launch(layer.current, trip, latestPaths.current)
        if ((!isHeld || last === undefined) && now - shown >= REFRESH[isStill ? 'still' : 'usual']) {
          useWatch.setState({ ...run.snapshot, fault: undefined })
          shown = now
        }
        last = now
        frame = requestAnimationFrame(step)
      } catch (error) {
        useWatch.setState({ stations: undefined, ...run?.snapshot, fault: messageOf(error).split('\n')[0] })
      }
    }
    frame = requestAnimationFrame(step)
    return () => cancelAnimationFrame(frame)
  }, [model])

  return (
    <>
      <ViewportPortal>
        <div ref={layer} />
      </ViewportPortal>
      <Controls />
    </>
  )
}
