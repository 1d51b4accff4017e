/** What a browser reports for a key that an input method has taken. */
const TAKEN_KEY_CODE = 229

/**
 * While Japanese, Chinese or Korean is being composed, Enter, Escape and the arrows choose among its words.
 * Stopping them at the window keeps them from every field, dialog and shortcut.
 */
export function leaveKeysToInputMethod(): void {
  window.addEventListener(
    'keydown',
    (event) => {
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- Safari ends the composition before its Enter.
      if (event.isComposing || event.keyCode === TAKEN_KEY_CODE) event.stopImmediatePropagation()
    },
    { capture: true },
  )
}
