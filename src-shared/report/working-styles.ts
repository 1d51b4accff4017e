// KaTeX's styles with the few fonts that the working uses built in, so that a report stays one file.
import main from 'katex/dist/fonts/KaTeX_Main-Regular.woff2?inline'
import italic from 'katex/dist/fonts/KaTeX_Math-Italic.woff2?inline'
import size1 from 'katex/dist/fonts/KaTeX_Size1-Regular.woff2?inline'
import size2 from 'katex/dist/fonts/KaTeX_Size2-Regular.woff2?inline'
import size3 from 'katex/dist/fonts/KaTeX_Size3-Regular.woff2?inline'
import size4 from 'katex/dist/fonts/KaTeX_Size4-Regular.woff2?inline'
import katexStyles from 'katex/dist/katex.min.css?raw'
import ownStyles from '../working/working.css?raw'

const FONTS = { Main: main, Math: italic, Size1: size1, Size2: size2, Size3: size3, Size4: size4 }

const faces = Object.entries(FONTS).map(
  ([name, url]) =>
    `@font-face{font-family:KaTeX_${name};font-style:${name === 'Math' ? 'italic' : 'normal'};src:url(${url})}`,
)

export const WORKING_STYLES = [...faces, katexStyles.replace(/@font-face\{[^}]*\}/g, ''), ownStyles].join(
  '\n',
)
