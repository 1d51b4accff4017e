// The system's clipboard. A browser may refuse it, in words of its own that say nothing of what to do.
const refusal = (verb: string, cure: string) => () => {
  throw new Error(`The browser does not let Sojourn ${verb} the clipboard. ${cure}`)
}

// On a page that is not trusted there is no clipboard at all, which fails inside the promise too.
export const readClipboard = () =>
  Promise.resolve()
    .then(() => navigator.clipboard.readText())
    .catch(refusal('read', 'Paste with the keyboard instead, or allow it in the settings for this site.'))

export const writeClipboard = (text: string) =>
  Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .catch(refusal('write to', 'Allow it in the settings for this site.'))
