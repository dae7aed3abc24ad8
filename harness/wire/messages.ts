export interface AdapterSummary {
  name: string;
  software: boolean;
}

export type HostMessage = { kind: 'call'; id: number; name: string; args: unknown[] } | { kind: 'abort'; id: number };

export type PageMessage =
  | { kind: 'ready'; adapter: AdapterSummary | undefined }
  | { kind: 'event'; id: number; event: unknown }
  | { kind: 'result'; id: number; value: unknown }
  | { kind: 'failure'; id: number; error: unknown }
  /** The page can take no more calls. */
  | { kind: 'broken'; error: unknown };

/** The `this` of an export that a session calls. */
export interface CallContext<Event = unknown> {
  /** Fires when the host aborts the call. */
  readonly signal: AbortSignal;
  /** Sends to the host's `onEvent`. Events arrive in order, and before the result. */
  readonly emit: (event: Event) => void;
}
