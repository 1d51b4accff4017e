// Copy, paste and duplicate. What is copied is a model's text, so it goes between windows and into any editor.
import { movedClear } from '../../src-shared/diagram/clearance.js'
import { boxOf, overlap, snapped, union } from '../../src-shared/diagram/geometry.js'
import { placedNodes, withPositions } from '../../src-shared/diagram/layout.js'
import { removeAndBridge } from '../../src-shared/model/edits/bridging.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { wiredAsTwins } from '../../src-shared/model/edits/twins.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model, Position } from '../../src-shared/model/schema.js'
import { writeModel } from '../../src-shared/model/write.js'
import { readClipboard, writeClipboard } from '../state/clipboard.js'
import { currentModel, edit } from '../state/document.js'
import { focusedTextField } from '../state/focus.js'
import { attempt, notify, preview, type Incoming } from '../state/messages.js'
import { editAndSelect, select, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'

const STEP = 160

const selected = () => fragmentOf(currentModel(), useView.getState().selection)

export function deleteSelection(): void {
  const { selection } = useView.getState()
  if (selection.size) edit((model) => removeAndBridge(model, selection))
  select()
}

/** A note counts as a router: it is enough that two do not lie exactly on each other. */
const boxesOf = (model: Model) =>
  [
    ...placedNodes(model),
    ...(model.annotations ?? []).map(({ position }) => ({ id: '', kind: 'router' as const, position })),
  ].map(boxOf)

/** To where it was asked for; or below the original, if that is in sight; and clear of other nodes. */
function shiftFor(fragment: Model, at: Position | undefined): Position {
  const [whole, sight] = [union(boxesOf(fragment)), viewport.visibleBox()]
  const target =
    at ??
    (overlap(whole, sight)
      ? undefined
      : { x: (sight.minX + sight.maxX) / 2, y: (sight.minY + sight.maxY) / 2 })
  const shift = target
    ? snapped({ x: target.x - (whole.minX + whole.maxX) / 2, y: target.y - (whole.minY + whole.maxY) / 2 })
    : { x: 0, y: 0 }
  const taken = boxesOf(currentModel())
  const isTaken = ({ x, y }: Position) =>
    taken.some((box) =>
      overlap(box, {
        minX: whole.minX + x,
        maxX: whole.maxX + x,
        minY: whole.minY + y,
        maxY: whole.maxY + y,
      }),
    )
  while (!at && isTaken(shift)) shift.y += STEP
  return shift
}

function add(fragment: Model, at?: Position, keepsRoutes = false): void {
  const [model, keys] = pasted(currentModel(), fragment, shiftFor(fragment, at), useView.getState().classId)
  const twins = new Map(fragment.nodes.map(({ id }, place) => [id, keys[place]]))
  editAndSelect([
    movedClear(keepsRoutes ? wiredAsTwins(model, twins) : model, new Set(keys), viewport.paths()),
    ...keys,
  ])
  viewport.reveal(keys[0])
}

export async function duplicate(keepsRoutes = false): Promise<void> {
  const fragment = selected()
  if (fragment) await attempt('Nothing was duplicated', () => add(fragment, undefined, keepsRoutes))
}

const pastedFile = (text: string) => new File([text], 'Pasted cells')

/** For a button that asks for one kind of table. */
export async function pasteTable(wish: Omit<Incoming, 'files'>): Promise<void> {
  const text = await attempt('Nothing was pasted', readClipboard)
  if (text !== undefined) preview({ ...wish, files: [pastedFile(text)] })
}

async function take(text: string, at?: Position): Promise<void> {
  await attempt('Nothing was pasted', async () => {
    const { identifyByHead } = await import('../../src-shared/formats/door/identify.js')
    const identity = identifyByHead(text)
    if (identity?.candidates.at(0)?.kind === 'model') return add(withPositions(readModel(text)), at)
    if (identity ?? text.trim().includes('\n')) preview({ files: [pastedFile(text)] })
    else notify('The clipboard holds neither part of a model nor cells.')
  })
}

export async function copy(isCut = false): Promise<void> {
  const fragment = selected()
  const isCopied =
    fragment &&
    (await attempt('Nothing was copied', () => writeClipboard(writeModel(fragment)).then(() => true)))
  if (isCopied && isCut) deleteSelection()
}

export async function paste(at?: Position): Promise<void> {
  const text = await attempt('Nothing was pasted', readClipboard)
  if (text !== undefined) await take(text, at)
}

/** The keys and the native menu both arrive as the document's own events. Text that is selected or being typed keeps them. */
export function listenToClipboard(): void {
  const isOurs = () => !focusedTextField() && !document.querySelector('.dialog, [role=menu]')
  for (const type of ['copy', 'cut'] as const) {
    document.addEventListener(type, (event) => {
      const fragment = isOurs() && !getSelection()?.toString() && selected()
      if (!fragment) return
      event.preventDefault()
      event.clipboardData?.setData('text/plain', writeModel(fragment))
      if (type === 'cut') deleteSelection()
    })
  }
  document.addEventListener(
    'paste',
    (event) => isOurs() && void take(event.clipboardData?.getData('text/plain') ?? ''),
  )
}
