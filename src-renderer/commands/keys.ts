// Names a key press as Electron names accelerators, whatever the keyboard's layout.

type Press = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'shiftKey' | 'altKey'>

const SIGNS: Record<string, string | undefined> = { Minus: '-', Equal: '=' }

/** A key that types another script stands for what a US keyboard has in its place. Dvorak's letters stay its own. */
function latinKey({ key, code }: Press): string {
  if (/^\p{ASCII}+$/u.test(key)) return key
  const letter = /\p{Script=Latin}/u.test(key) ? undefined : /^Key(.)$/.exec(code)?.[1]
  return letter ?? /^Digit(.)$/.exec(code)?.[1] ?? SIGNS[code] ?? key
}

export function acceleratorOf(press: Press, isMac: boolean): string {
  const key = latinKey(press)
  // Shift is how some keyboards reach + or 0, so it counts only with a letter.
  const isLetter = /^[a-z]$/i.test(key)
  const parts = [
    (isMac ? press.metaKey : press.ctrlKey) && 'CmdOrCtrl',
    // The other one is the system's: on macOS, Control with A, D, E or K edits text.
    (isMac ? press.ctrlKey : press.metaKey) && 'System',
    press.altKey && 'Alt',
    press.shiftKey && isLetter && 'Shift',
    isLetter ? key.toUpperCase() : key,
  ]
  return parts.filter(Boolean).join('+')
}
