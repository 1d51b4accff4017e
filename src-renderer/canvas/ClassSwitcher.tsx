import { Panel } from '@xyflow/react'
import { nameOf } from '../../src-shared/model/lookup.js'
import { Segments, SelectField } from '../controls/Fields.js'
import { useModel } from '../state/document.js'
import { showClass, useShownClass } from '../state/view.js'

const MAX_SEGMENTS = 4

/** Chooses whose routes, service times and totals are shown and edited. */
export function ClassSwitcher() {
  const { classes } = useModel()
  const shown = useShownClass()
  if (!shown || classes.length < 2) return null
  const Choice = classes.length > MAX_SEGMENTS ? SelectField : Segments
  return (
    <Panel position="top-left" className="floating class-switcher">
      <Choice
        label="Class shown"
        value={shown.id}
        options={classes.map((each) => [each.id, nameOf(each)])}
        onChange={showClass}
      />
    </Panel>
  )
}
