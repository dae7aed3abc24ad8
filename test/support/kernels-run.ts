/** In the page: the labels of the pipelines that are dispatched while `action` runs. */
export async function withKernelsRun<Result>(action: () => Promise<Result>): Promise<[Result, string[]]> {
  const { prototype } = GPUComputePassEncoder;
  const { setPipeline, dispatchWorkgroups } = prototype;
  const labels = new Set<string>();
  let current = '';
  prototype.setPipeline = function (pipeline) {
    current = pipeline.label;
    return setPipeline.call(this, pipeline);
  };
  prototype.dispatchWorkgroups = function (...groups) {
    if (groups[0] > 0) labels.add(current);
    return dispatchWorkgroups.apply(this, groups);
  };
  try {
    return [await action(), [...labels]];
  } finally {
    Object.assign(prototype, { setPipeline, dispatchWorkgroups });
  }
}
