/** The page's end of a session. It needs only `fetch`, so it runs in a browser and in Deno alike. */
import { invalidInput } from '../../src/errors.ts';
import { CHUNK_BYTES, frameReader, writeFrame } from '../wire/frames.ts';
import type { AdapterSummary, CallContext, HostMessage, PageMessage } from '../wire/messages.ts';

type Send = (message: PageMessage) => void;

/** Answers calls to `exports` until the host goes away. `moduleUrl` is where the host serves this module. */
export async function serve(exports: Record<string, unknown>, moduleUrl: string): Promise<void> {
  const send = sender(new URL('to-host', moduleUrl));
  const running = new Map<number, AbortController>();

  async function call(id: number, name: string, args: unknown[]): Promise<void> {
    const controller = new AbortController();
    const context: CallContext = { signal: controller.signal, emit: (event) => send({ kind: 'event', id, event }) };
    running.set(id, controller);
    try {
      const target = exports[name];
      if (typeof target !== 'function') {
        throw invalidInput(name, `the module exports no such function. It has: ${Object.keys(exports).join(', ')}.`);
      }
      send({ kind: 'result', id, value: await target.apply(context, args) });
    } catch (error) {
      send({ kind: 'failure', id, error: error instanceof Error ? error : new Error(messageOf(error)) });
    } finally {
      running.delete(id);
    }
  }

  const receive = frameReader<HostMessage>((message) => {
    if (message.kind === 'call') void call(message.id, message.name, message.args);
    else running.get(message.id)?.abort();
  });

  try {
    const [response, adapter] = await Promise.all([fetch(new URL('to-page', moduleUrl)), findAdapter()]);
    const stream = response.body!.getReader();
    send({ kind: 'ready', adapter });
    for (let read = await stream.read(); !read.done; read = await stream.read()) receive(read.value);
  } catch (error) {
    send({ kind: 'broken', error });
  }
}

/** A request cannot stream its body over HTTP/1.1, so the stream to the host is a series of requests. */
function sender(url: URL): Send {
  const queue: Uint8Array[] = [];
  let sending = false;

  async function drain(): Promise<void> {
    sending = true;
    while (queue.length > 0) await fetch(url, { method: 'POST', body: takeBody(queue) as Uint8Array<ArrayBuffer> });
    sending = false;
  }

  return (message) => {
    for (const chunk of writeFrame(message)) queue.push(chunk);
    if (!sending) void drain();
  };
}

/** Takes one large chunk off the queue, or as many small ones as fit in its place. */
function takeBody(queue: Uint8Array[]): Uint8Array {
  let count = 0;
  let bytes = 0;
  while (count < queue.length && bytes + queue[count].length <= CHUNK_BYTES) bytes += queue[count++].length;
  const chunks = queue.splice(0, count);
  if (count === 1) return chunks[0];
  const body = new Uint8Array(bytes);
  let offset = 0;
  for (const chunk of chunks) {
    body.set(chunk, offset);
    offset += chunk.length;
  }
  return body;
}

async function findAdapter(): Promise<AdapterSummary | undefined> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return undefined;
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  const name = description || `${vendor} ${architecture}`.trim();
  return { name, software: isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(name) };
}

/** A `GPUError` has a message, but is no `Error`. */
function messageOf(thrown: unknown): string {
  return String(typeof thrown === 'object' && thrown !== null && 'message' in thrown ? thrown.message : thrown);
}
