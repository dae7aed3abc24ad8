/** Runs the text of an ES module in the page. */
export async function runModule(source: string): Promise<void> {
  await import(`data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`);
}
