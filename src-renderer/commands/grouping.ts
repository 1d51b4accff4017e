// The commands that build something around the selected stations.
import { withRoomForBranches } from '../../src-shared/diagram/layout.js'
import { runInParallel } from '../../src-shared/model/edits/parallel.js'
import { putInRegion } from '../../src-shared/model/edits/regions.js'
import { currentModel } from '../state/document.js'
import { attempt } from '../state/messages.js'
import { editAndSelect, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'

export const putSelectionInRegion = () =>
  attempt('No region was made', () =>
    editAndSelect(putInRegion(currentModel(), useView.getState().selection)),
  )

export const runSelectionInParallel = () =>
  attempt('Nothing was put in parallel', () => {
    const [model, fork, join] = runInParallel(currentModel(), useView.getState().selection)
    editAndSelect([withRoomForBranches(model, fork, join), fork])
    viewport.fitSoon()
  })
