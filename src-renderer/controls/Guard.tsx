import type { ReactNode } from 'react'
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary'
import { messageOf } from '../../src-shared/base/problems.js'
import { useModel } from '../state/document.js'

/** A view that throws shows this in its place. The model lives outside React, so it can still be edited and saved. */
export function Guard({
  area,
  resetKey,
  children,
}: {
  area?: string
  resetKey?: unknown
  children: ReactNode
}) {
  const fallback = ({ error, resetErrorBoundary }: FallbackProps) => (
    <div className="nothing" role="alert" style={{ gridArea: area }}>
      This view failed: {messageOf(error)} Your model is safe, and can still be saved.{' '}
      <button type="button" className="link" onClick={() => resetErrorBoundary()}>
        Try again
      </button>
    </div>
  )
  return (
    <ErrorBoundary fallbackRender={fallback} resetKeys={[useModel(), resetKey]}>
      {children}
    </ErrorBoundary>
  )
}
