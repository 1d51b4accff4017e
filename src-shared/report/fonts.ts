import regular from '@fontsource/inter/files/inter-latin-400-normal.woff2?inline'
import semibold from '@fontsource/inter/files/inter-latin-600-normal.woff2?inline'

const fontFace = (weight: number, url: string) =>
  `@font-face{font-family:Inter;font-weight:${weight};src:url(${url})}`

export const FONT_FACES = fontFace(400, regular) + fontFace(600, semibold)
