/** Firefox reads the address only after the click has returned. */
const KEEP_ADDRESS_MS = 60_000;

export function download(name: string, parts: readonly (Uint8Array | string)[]): void {
  const address = URL.createObjectURL(new Blob(parts as BlobPart[], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), KEEP_ADDRESS_MS);
}
