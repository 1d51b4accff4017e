// What is selected and shown. None of it is saved or undone.
import { create } from 'zustand'
import { findClass, routeKey } from '../../src-shared/model/lookup.js'
import type { JobClass, Model } from '../../src-shared/model/schema.js'
import { useDocument, useModel } from './document.js'

export type DrawerTab =
  'stations' | 'charts' | 'distributions' | 'routing' | 'working' | 'plan' | 'simulate' | 'problems'
export type PlanPage = 'goals' | 'sweeps' | 'seek' | 'scenarios' | 'advice' | 'measurements'
export type TableName = 'means' | 'spread' | 'byClass' | 'classes'

interface ViewState {
  /** Node ids and route keys. */
  selection: ReadonlySet<string>
  /** The class that the canvas shows; the first if there is none by this id. */
  classId?: string
  tab: DrawerTab
  table: TableName
  planPage: PlanPage
  /** Whether reports show the working. */
  explains: boolean
  isDrawerOpen: boolean
  /** A field holds text that is not in the model yet. */
  isTyping: boolean
}

export const useView = create<ViewState>(() => ({
  selection: new Set(),
  tab: 'stations',
  table: 'means',
  planPage: 'goals',
  explains: false,
  isDrawerOpen: true,
  isTyping: false,
}))

export function select(...keys: string[]): void {
  useView.setState({ selection: new Set(keys) })
}

export function showClass(classId: string): void {
  useView.setState({ classId })
}

export function showTab(tab: DrawerTab): void {
  useView.setState({ tab, isDrawerOpen: true })
}

export function showPlan(planPage: PlanPage): void {
  useView.setState({ tab: 'plan', planPage, isDrawerOpen: true })
}

export function keysOf({ nodes, routes }: Model): string[] {
  return [...nodes.map(({ id }) => id), ...routes.map(routeKey)]
}

export function shownClass(model: Model, classId: string | undefined): JobClass | undefined {
  return findClass(model, classId) ?? model.classes.at(0)
}

export function useShownClass(): JobClass | undefined {
  return shownClass(
    useModel(),
    useView((state) => state.classId),
  )
}

useDocument.subscribe(({ model, opening }, before) => {
  const { selection } = useView.getState()
  if (opening !== before.opening) useView.setState({ selection: new Set(), classId: undefined })
  else if (model !== before.model && selection.size)
    select(...keysOf(model).filter((key) => selection.has(key)))
})
