// The routes of the node under the pointer, or of those that are selected, drawn over the others.
import { create } from 'zustand'
import { arrowData, lineData } from '../../src-shared/diagram/line-data.js'
import type { Path } from '../../src-shared/diagram/paths.js'
import type { Route } from '../../src-shared/model/schema.js'
import { useView } from '../state/view.js'

/** Past this many, lighting them would pick nothing out. */
const MAX_LIT = 200

const useHover = create<{ id?: string }>(() => ({}))

export const hoverOn = (_: unknown, { id }: { id: string }) => useHover.setState({ id })
export const hoverOff = () => useHover.setState({ id: undefined })

export function useIsLit({ from, to }: Route): boolean {
  const isHovered = useHover(({ id }) => id === from || id === to)
  return useView(({ selection }) => selection.has(from) || selection.has(to)) || isHovered
}

export function LitRoutes({ paths, pulled }: Record<'paths' | 'pulled', ReadonlyMap<string, Path>>) {
  const hovered = useHover((state) => state.id)
  const selection = useView((state) => state.selection)
  const isLit = (id: string) => id === hovered || selection.has(id)
  const lit: Path[] = []
  if (hovered ?? selection.size)
    for (const [key, path] of paths)
      if (isLit(path.route.from) || isLit(path.route.to)) lit.push(pulled.get(key) ?? path)
  if (!lit.length || lit.length > MAX_LIT) return null
  return (
    <svg className="lit-routes" aria-hidden>
      <path className="route-line" d={lit.map(({ points, hops }) => lineData(points, hops)).join('')} />
      <path className="route-arrow" d={lit.map(({ points }) => arrowData(points)).join('')} />
    </svg>
  )
}
