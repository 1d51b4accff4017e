/** Is told the share of the work that is done, from 0 to 1. */
export type OnProgress = (share: number) => void
