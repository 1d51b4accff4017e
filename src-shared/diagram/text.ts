// Text is measured by estimate, so that a drawing comes out the same with or without a browser.

const graphemes = new Intl.Segmenter()

/** Widths in ems, a little generous for Inter. */
function emsOf(character: string): number {
  if (/[ilIj.,:;'|! ]/.test(character)) return 0.28
  if (/[ftr()/-]/.test(character)) return 0.38
  if (/[mwMW%@]/.test(character)) return 0.92
  if (/[A-Z]/.test(character)) return 0.69
  return character < '\u2e80' ? 0.6 : 1
}

export function textWidth(text: string, fontSize: number): number {
  let ems = 0
  for (const character of text) ems += emsOf(character)
  return ems * fontSize
}

export function truncated(text: string, fontSize: number, width: number): string {
  if (textWidth(text, fontSize) <= width) return text
  let kept = ''
  for (const { segment } of graphemes.segment(text.slice(0, 200))) {
    if (textWidth(`${kept}${segment}…`, fontSize) > width) break
    kept += segment
  }
  return `${kept.trimEnd()}…`
}
