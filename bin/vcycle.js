#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../dist/command/main.js', import.meta.url);
if (!existsSync(main)) {
  console.error('vcycle is not built yet. Run "npm run build" in its folder.');
  process.exit(3);
}
await import(main.href);
