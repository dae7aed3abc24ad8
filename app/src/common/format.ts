import { formatNumber } from '../../../src/io/figure/scale.ts';

export function figure(value: number, digits = 3): string {
  return Number.isFinite(value) ? formatNumber(value, digits) : '–';
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1000)} s`;
}

export function memory(bytes: number): string {
  return bytes < 2 ** 30 ? `${figure(bytes / 2 ** 20)} MiB` : `${figure(bytes / 2 ** 30)} GiB`;
}
