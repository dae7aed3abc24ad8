/** A static server on loopback. It holds the files in memory, so no request ever names a path on disk. */
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';

export interface FileServer {
  readonly url: string;
  close(): void;
}

const HOST = '127.0.0.1';

/** Only a page that is cross-origin isolated may share memory between threads. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const CONTENT_TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

function readFiles(folder: string): Map<string, Buffer> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return new Map(files.map((name) => [`/${name.replaceAll('\\', '/')}`, readFileSync(join(folder, name))]));
}

/** Port 0 takes any free one. */
export async function serveFiles(folder: string, port: number): Promise<FileServer> {
  const files = readFiles(folder);
  const server = createServer(({ method, url = '' }, response) => {
    const path = url.split('?')[0].replace(/\/$/, '/index.html');
    const content = files.get(path);
    if (method !== 'GET' && method !== 'HEAD') return void response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    if (!content) return void response.writeHead(404).end();
    response.writeHead(200, {
      'Content-Type': CONTENT_TYPES[extname(path)] ?? 'text/plain; charset=utf-8',
      'Cache-Control': 'no-cache',
      'X-Content-Type-Options': 'nosniff',
      ...ISOLATION_HEADERS,
    });
    response.end(content);
  });
  await once(server.listen(port, HOST), 'listening');
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
