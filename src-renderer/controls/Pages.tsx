// A tab's own pages, listed down its side.
import { Tabs } from 'radix-ui'
import type { ReactNode } from 'react'

interface PagesProps<Page extends string> {
  label: string
  /** Their names. */
  pages: Record<Page, string>
  page: Page
  onChange: (page: Page) => void
  children: ReactNode
}

export function Pages<Page extends string>({ label, pages, page, onChange, children }: PagesProps<Page>) {
  return (
    <Tabs.Root
      className="pages"
      orientation="vertical"
      value={page}
      onValueChange={(value) => onChange(value as Page)}
    >
      <Tabs.List aria-label={label}>
        {Object.entries<string>(pages).map(([id, name]) => (
          <Tabs.Trigger key={id} value={id}>
            {name}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      <Tabs.Content value={page}>{children}</Tabs.Content>
    </Tabs.Root>
  )
}
