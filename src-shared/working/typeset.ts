// The working as HTML, for the window and the report.
import { renderToString } from 'katex'
import { el, type Child } from '../base/markup.js'
import type { Working } from './working.js'

/** Formulas hold only numbers and ids, never a name, so KaTeX's output is Sojourn's own markup. */
export function workingHtml({ preface, steps }: Working, output: 'html' | 'htmlAndMathml'): Child {
  const typeset = (formula: string) => ({
    trusted: renderToString(formula.replaceAll('·', '\\cdot '), { output, strict: false }),
  })
  return el(
    'div',
    { class: 'working' },
    el('p', {}, preface),
    steps.map(({ title, note, lines }, at) =>
      el(
        'div',
        { class: 'step' },
        el('h3', {}, `${at + 1}. ${title}`),
        note && el('p', {}, note),
        lines.map(({ label, tex }) =>
          el('div', { class: 'line' }, el('span', { class: 'about' }, label), el('div', {}, typeset(tex))),
        ),
      ),
    ),
  )
}
