import type { Node, NodeProps } from '@xyflow/react'
import { noteShape } from '../../src-shared/diagram/note-shape.js'
import { setNoteText } from '../../src-shared/model/edits/notes.js'
import { NEW_NOTE } from '../commands/placing.js'
import { Markup } from '../controls/Markup.js'
import { edit } from '../state/document.js'
import { useView } from '../state/view.js'
import { InPlace } from './InPlace.js'

export type FlowNote = Node<{ text: string }, 'note'>

export function NoteView({ id, data: { text } }: NodeProps<FlowNote>) {
  const isEditing = useView((state) => state.renaming === id)
  const { width, height, drawing } = noteShape(text)
  return (
    <div className="node-view">
      <svg viewBox={`${-width / 2} ${-height / 2} ${width} ${height}`} width={width} height={height}>
        <Markup of={drawing} />
      </svg>
      {isEditing && (
        <InPlace
          label="Note"
          text={text}
          isMultiline
          keepAs={(model, typed) => setNoteText(model, id, typed)}
          onCommit={(typed) =>
            edit((model) => setNoteText(model, id, typed), text === 'Note' ? NEW_NOTE : undefined)
          }
        />
      )}
    </div>
  )
}
