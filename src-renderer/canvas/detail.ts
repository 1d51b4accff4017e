// How much of a large drawing is worth drawing.
import { useViewportStore } from '@xyflow/react'
import { create } from 'zustand'
import { useEffect } from 'react'

/** With more nodes than this, only those in sight are drawn, and from afar only in outline. */
export const LARGE_ABOVE = 60
/** Below this zoom no caption can be read. */
const FAR = 0.35

export const useDetail = create(() => ({ isFar: false }))

/** Thousands of nodes cannot each follow the zoom, so the canvas does it for them. */
export function useDetailFollowingZoom(isLarge: boolean): void {
  const isFar = useViewportStore(({ transform }) => transform[2] < FAR) && isLarge
  useEffect(() => useDetail.setState({ isFar }), [isFar])
}
