import { EdgeLabelRenderer, type Edge, type EdgeProps } from '@xyflow/react'
import { deepEqual } from 'fast-equals'
import { memo, useState, type CSSProperties } from 'react'
import { formatForEditing } from '../../src-shared/base/display.js'
import type { RouteCaption } from '../../src-shared/diagram/captions.js'
import { arrowData, lineData } from '../../src-shared/diagram/line-data.js'
import type { Path } from '../../src-shared/diagram/paths.js'
import { updateRoute } from '../../src-shared/model/edits/edits.js'
import { setShare } from '../../src-shared/model/edits/ways.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { readQuantity } from '../controls/quantity.js'
import { useDraft } from '../controls/useDraft.js'
import { edit } from '../state/document.js'
import { select, useView } from '../state/view.js'
import { useDetail } from './detail.js'
import { useIsLit } from './LitRoutes.js'
import { RouteGrips } from './RouteGrips.js'
import { useBending } from './useBending.js'

interface RouteData extends Record<string, unknown> {
  path: Path
  caption: RouteCaption
  name: string
  hasError: boolean
  /** For its label, at this zoom. */
  hasRoom: boolean
}

export type FlowEdge = Edge<RouteData, 'route'>

function ShareInput({
  id,
  data: { caption, name },
  onDone,
}: {
  id: string
  data: RouteData
  onDone: () => void
}) {
  const commit = (text: string) => {
    if (caption.isBranch) {
      const copies = text.trim() ? readQuantity(text.replace(/^\s*[x×]/i, ''), 'count', ranges.copies) : 1
      return edit((model) => updateRoute(model, id, { copies: copies === 1 ? undefined : copies }))
    }
    const share = text.trim() ? readQuantity(text, 'fraction', ranges.probability) : undefined
    edit((model) => setShare(model, id, useView.getState().classId, share))
  }
  const label = `${caption.isBranch ? 'Copies from' : 'Probability of'} ${name}`
  const { input, error } = useDraft(
    caption.isStated && !caption.isBranch ? formatForEditing(caption.share, 'fraction') : '',
    commit,
    { label, onDone },
  )
  return (
    <>
      <input
        {...input}
        type="text"
        autoFocus
        aria-label={label}
        placeholder={caption.text}
        onFocus={({ target }) => target.select()}
      />
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
    </>
  )
}

function RouteBody({ id, data, selected, source, target }: EdgeProps<FlowEdge>) {
  const [isEditing, setEditing] = useState(false)
  const isAlone = useView(({ selection }) => selection.size === 1 && selection.has(id))
  const isFar = useDetail((state) => state.isFar)
  const isLit = useIsLit({ from: source, to: target })
  const bending = useBending(id)
  if (isEditing && !isAlone) setEditing(false)
  if (!data) return null
  const { path, caption, name, hasError, hasRoom } = data
  const line = lineData(path.points, path.hops)
  const state = `${selected ? 'selected' : ''} ${hasError ? 'error' : ''} ${caption.isUsed ? '' : 'unused'} ${isLit ? 'lit' : ''}`
  const isGiven = caption.isStated || caption.isBranch
  const startEditing = () => {
    select(id)
    setEditing(true)
  }
  return (
    <>
      <g className={`route ${state}`} onDoubleClick={startEditing} {...bending}>
        {!isFar && <path className="route-reach" d={line} />}
        <path
          className={caption.isBackground ? 'route-line background' : 'route-line'}
          d={line}
          style={{ '--width': `${caption.width}px` } as CSSProperties}
        />
        {!isFar && <path className="route-arrow" d={arrowData(path.points)} />}
      </g>
      {((!caption.isObvious && !isFar && (hasRoom || isLit)) || selected || isEditing) && (
        <EdgeLabelRenderer>
          {isAlone && <RouteGrips id={id} path={path} />}
          <div
            data-id={id}
            className={`route-label nodrag nopan ${state}`}
            style={{ left: path.label.x, top: path.label.y }}
          >
            {isEditing ? (
              <ShareInput id={id} data={data} onDone={() => setEditing(false)} />
            ) : (
              <button
                type="button"
                className={isGiven ? undefined : 'implied'}
                aria-label={`${name}: ${caption.text}`}
                title={isGiven ? 'Click to change' : 'What the other routes leave. Click to change'}
                onClick={startEditing}
              >
                {caption.text}
              </button>
            )}
          </div>
        </EdgeLabelRenderer>
      )}
    </>
  )
}

export const RouteView = memo(RouteBody, (a, b) => a.selected === b.selected && deepEqual(a.data, b.data))
