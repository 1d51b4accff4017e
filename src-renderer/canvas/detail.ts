// How much of the drawing is worth drawing. Thousands of nodes cannot each follow the view, so the canvas does it for them.
import { useViewportStore } from '@xyflow/react'
import { useEffect, useMemo } from 'react'
import { create } from 'zustand'
import type { Box } from '../../src-shared/diagram/geometry.js'
import { isShownInFull } from '../../src-shared/diagram/legibility.js'

/** With more nodes than this, only those near the view are drawn, and from afar only in outline. */
export const LARGE_ABOVE = 80
/** Below this zoom no symbol can be made out. */
const FAR = 0.2
/** Lettering changes when the zoom does by this factor. */
const ZOOM_STEP = 1.06
/** In pixels on the screen: what is drawn changes when the view has moved this far. */
const TILE = 200

export const useDetail = create(() => ({ isFar: false }))

/** Rounded down, so that text is never smaller than planned; 1 wherever the drawing is shown in full. */
export function useSteppedZoom(isLarge: boolean): number {
  const zoom = useViewportStore(({ transform: [, , exact] }) =>
    isShownInFull(exact) ? 1 : ZOOM_STEP ** Math.floor(Math.log(exact) / Math.log(ZOOM_STEP)),
  )
  const isFar = zoom < FAR && isLarge
  useEffect(() => useDetail.setState({ isFar }), [isFar])
  return zoom
}

/** What is in view and around it. Undefined for a drawing that is small enough to be drawn whole. */
export function useSight(isLarge: boolean): Box | undefined {
  const edges = useViewportStore(({ transform: [x, y, zoom] }) => {
    if (!isLarge) return ''
    const tile = 2 ** Math.round(Math.log2(TILE / zoom))
    const tiled = (pixels: number, beyond: number) => tile * (Math.floor(pixels / zoom / tile) + beyond)
    return [tiled(-x, -1), tiled(-y, -1), tiled(innerWidth - x, 1), tiled(innerHeight - y, 1)].join()
  })
  return useMemo(() => {
    const [minX, minY, maxX, maxY] = edges.split(',').map(Number)
    return edges ? { minX, minY, maxX, maxY } : undefined
  }, [edges])
}
