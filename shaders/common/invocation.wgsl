// Every kernel numbers its invocations in one flat range, which the host folds into two dispatch dimensions.

const WORKGROUP = 64u;
const NONE = 0xffffffffu;

struct Invocation {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
}

fn groupOf(invocation: Invocation) -> u32 {
  return invocation.group.y * invocation.groups.x + invocation.group.x;
}

fn indexOf(invocation: Invocation) -> u32 {
  return groupOf(invocation) * WORKGROUP + invocation.lane;
}

// An invocation takes the items first, first + WORKGROUP, … below end, so that neighbours read neighbouring memory.
struct Run { first: u32, end: u32 }

fn runOf(invocation: Invocation, runLength: u32, count: u32) -> Run {
  let start = groupOf(invocation) * WORKGROUP * runLength;
  return Run(start + invocation.lane, min(count, start + WORKGROUP * runLength));
}

// For a count that the host does not know.
fn shareOf(invocation: Invocation, count: u32) -> Run {
  return runOf(invocation, count / (invocation.groups.x * invocation.groups.y * WORKGROUP) + 1, count);
}
