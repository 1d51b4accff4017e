// What is selected and shown. None of it is saved or undone.
import { create } from 'zustand'
import { findClass, noteKey, routeKey } from '../../src-shared/model/lookup.js'
import type { JobClass, Model } from '../../src-shared/model/schema.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { currentModel, edit, useDocument, useModel } from './document.js'
import { followIds } from './renames.js'

/** These share one tab, Details. */
export const DETAIL_PAGES = {
  distributions: 'Distributions',
  routing: 'Routing',
  working: 'Working',
  simulate: 'Simulate',
}
export const TABS = {
  stations: 'Stations',
  charts: 'Charts',
  plan: 'Plan',
  timeline: 'Timeline',
  measurements: 'Measurements',
  ...DETAIL_PAGES,
  problems: 'Problems',
}
export const PLAN_PAGES = {
  goals: 'Goals',
  advice: 'Advice',
  sweeps: 'Sweeps',
  seek: 'Goal seek',
  scenarios: 'Scenarios',
}
export const TIMELINE_PAGES = {
  schedules: 'Load and staff',
  charts: 'Over time',
  steps: 'Step by step',
  staffing: 'Staffing',
}

export type TimelinePage = keyof typeof TIMELINE_PAGES
export type DetailPage = keyof typeof DETAIL_PAGES
export type DrawerTab = keyof typeof TABS
export type PlanPage = keyof typeof PLAN_PAGES
export type TableName = 'means' | 'spread' | 'regions' | 'byClass' | 'classes'

interface ViewState {
  /** The ids of nodes and regions, and the keys of routes and notes. */
  selection: ReadonlySet<string>
  /** The class that the canvas shows; the first if there is none by this id. */
  classId?: string
  /** The node or note whose text is being edited in place. */
  renaming?: string
  tab: DrawerTab
  table: TableName
  planPage: PlanPage
  timelinePage: TimelinePage
  /** The one that was last shown. */
  detailPage: DetailPage
  isDrawerOpen: boolean
  /** It covers the canvas and the inspector. */
  isDrawerFull: boolean
  isInspectorOpen: boolean
  /** A field holds text that is not in the model yet. */
  isTyping: boolean
  /** Adds the prose that is being typed to a model. */
  withDraft?: (model: Model) => Model
}

export const useView = create<ViewState>(() => ({
  selection: new Set(),
  tab: 'stations',
  table: 'means',
  planPage: 'goals',
  timelinePage: 'charts',
  detailPage: 'distributions',
  isDrawerOpen: true,
  isDrawerFull: false,
  isInspectorOpen: true,
  isTyping: false,
}))

export function select(...keys: string[]): void {
  useView.setState({ selection: new Set(keys) })
}

/** Takes an edited model with the key that the edit gave, which may be a new one. */
export function editAndSelect([model, ...keys]: [Model, ...keys: string[]]): void {
  edit(() => model)
  select(...keys)
}

export function showClass(classId: string): void {
  useView.setState({ classId })
}

export const isDetail = (tab: DrawerTab): tab is DetailPage => tab in DETAIL_PAGES

export function showTab(tab: DrawerTab): void {
  useView.setState({ tab, isDrawerOpen: true, ...(isDetail(tab) && { detailPage: tab }) })
}

export function showPlan(planPage: PlanPage): void {
  useView.setState({ tab: 'plan', planPage, isDrawerOpen: true })
}

export function showTimeline(timelinePage: TimelinePage): void {
  useView.setState({ tab: 'timeline', timelinePage, isDrawerOpen: true })
}

export function keysOf({ nodes, routes, regions = [], annotations = [] }: Model): string[] {
  return [
    ...[...nodes, ...regions].map(({ id }) => id),
    ...routes.map(routeKey),
    ...annotations.map((_, at) => noteKey(at)),
  ]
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
  if (opening === before.opening) return
  useView.setState({ selection: new Set(), classId: undefined, renaming: undefined, isDrawerFull: false })
  if (hasTimeline(model)) showTimeline('charts')
})

followIds((idOf) => {
  const { selection, classId } = useView.getState()
  if (classId && idOf(classId) !== classId) useView.setState({ classId: idOf(classId) })
  if (!selection.size) return
  const keys = new Set(keysOf(currentModel()))
  if ([...selection].some((key) => !keys.has(key)))
    select(
      ...[...selection].map((key) => key.split('->').map(idOf).join('->')).filter((key) => keys.has(key)),
    )
})
