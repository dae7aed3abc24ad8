import { get } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { startServer } from '../../harness/server.ts';

const server = await startServer('export {};', { onBytes: () => {}, onDisconnect: () => {} });
afterAll(server.close);

function statusOf(url: string | URL, headers = {}): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    get(url, { headers }, (response) => resolve(response.resume().statusCode)).on('error', reject);
  });
}

test('serves the page and the module on loopback', async () => {
  expect(new URL(server.pageUrl).hostname).toBe('127.0.0.1');
  expect([await statusOf(server.pageUrl), await statusOf(server.moduleUrl)]).toEqual([200, 200]);
});

test.each(['/', '/module.js', 'package.json', 'to-host'])('does not serve %s', async (path) => {
  expect(await statusOf(new URL(path, server.pageUrl))).toBe(404);
});

test('refuses a request made under another name', async () => {
  expect(await statusOf(server.moduleUrl, { host: 'other.test' })).toBe(403);
});

test('gives the stream to the first who asks', async () => {
  const url = new URL('to-page', server.pageUrl);
  expect([await statusOf(url), await statusOf(url)]).toEqual([200, 404]);
});
