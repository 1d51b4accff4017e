import 'katex/dist/katex.min.css'
import '../../src-shared/working/working.css'
import { useMemo } from 'react'
import { render } from '../../src-shared/base/markup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { workingHtml } from '../../src-shared/working/typeset.js'
import type { Working } from '../../src-shared/working/working.js'
import { TaskView } from '../controls/TaskView.js'
import { useTask } from '../state/tasks.js'

function Typeset({ working }: { working: Working }) {
  // `render` escapes every name.
  const __html = useMemo(() => render(workingHtml(working, 'htmlAndMathml')), [working])
  return <div className="padded" dangerouslySetInnerHTML={{ __html }} />
}

export default function WorkingView({ model }: { model: Model }) {
  return (
    <TaskView task={useTask('working', model, undefined)}>
      {(working) => <Typeset working={working} />}
    </TaskView>
  )
}
