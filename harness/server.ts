/** The loopback server of one session: an empty page, one module, and a byte stream each way. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface PageServer {
  readonly pageUrl: string;
  readonly moduleUrl: string;
  /** Sends to the page, once that has connected. The chunks are queued, not copied. */
  send(chunks: readonly Uint8Array[]): void;
  close(): void;
}

export interface PageListener {
  onBytes(bytes: Uint8Array): void;
  onDisconnect(): void;
}

const PAGE =
  '<!doctype html><title>vcycle</title><link rel="icon" href="data:,"><script type="module" src="module.js"></script>';

export async function startServer(moduleSource: string, listener: PageListener): Promise<PageServer> {
  // A page may compute for any length of time between two requests, so nothing times out.
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 0 });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const root = `/${randomBytes(24).toString('base64url')}/`;
  let toPage: ServerResponse | undefined;

  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    const start = (status: number, type = 'text/plain') =>
      response.writeHead(status, {
        'Content-Type': type,
        'Cache-Control': 'no-store',
        'X-Content-Type-Options': 'nosniff',
      });
    const route = `${request.method} ${request.url}`;

    // A foreign site can point its own name at 127.0.0.1, but its requests then carry that name.
    if (request.headers.host !== host) {
      start(403).end();
    } else if (route === `GET ${root}`) {
      start(200, 'text/html; charset=utf-8').end(PAGE);
    } else if (route === `GET ${root}module.js`) {
      start(200, 'text/javascript; charset=utf-8').end(moduleSource);
    } else if (route === `GET ${root}to-page` && !toPage) {
      toPage = start(200, 'application/octet-stream').on('close', listener.onDisconnect);
      toPage.flushHeaders();
    } else if (route === `POST ${root}to-host`) {
      request.on('data', listener.onBytes).on('end', () => start(204).end());
    } else {
      start(404).end();
    }
  });

  return {
    pageUrl: `http://${host}${root}`,
    moduleUrl: `http://${host}${root}module.js`,
    send(chunks) {
      for (const chunk of chunks) toPage?.write(chunk);
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
