/** One pass of full multigrid on the plain box: it solves on the last level, and takes one cycle on each finer one. */
import { registerShaders } from '../gpu/shader.ts';
import type { Stream } from '../gpu/stream.ts';
import type { Vectors } from '../multigrid/cycle.ts';
import { pairingOf, product } from '../multigrid/shape.ts';
import { wallFactor } from '../multigrid/split-blocks.ts';
import type { Assembly } from './assembly.ts';
import { shaders } from './shaders.generated.ts';

/** x ≈ A⁻¹ b, for a b that is the whole source as it was loaded, the walls' inflow included. */
export function fullMultigrid(stream: Stream, { multigrid, box, loader }: Assembly, finest: Vectors): void {
  registerShaders(shaders);
  const {
    hierarchy: { levels, coarseVectors, bottom },
    cycle,
  } = multigrid!;
  const vectors = [finest, ...coarseVectors];
  const flowing = box.walls.filter((wall) => wall.hasInflow);
  const shares = flowing.map(() => 1);
  let depths = [0, 0, 0];
  levels.forEach((level, depth) => {
    const { operator, coarse } = level;
    stream.clear(vectors[depth].x);
    level.restrict(vectors[depth], vectors[depth + 1]);
    // Restriction sums a wall's inflow, which must shrink as the wall's conductance does.
    depths = pairingOf(operator.shape).map((paired, axis) => depths[axis] + Number(paired));
    flowing.forEach((wall, index) => {
      const { axis, end } = wall.wall;
      const change = shares[index] * (wallFactor(operator.shape, axis, end, 1) - 1);
      shares[index] += change;
      const { direction, stride } = wall;
      const weight = change * wall.inflowFactor(loader.sourceExponent);
      const params = { cells: coarse.cells, direction, depth: depths, stride, weight };
      const launch = {
        resources: { params, wall: wall.buffer, b: vectors[depth + 1].b },
        invocations: product(coarse.cells.with(axis, 1)),
        level: depth + 1,
        bytes: 20 * wall.faceCount,
      };
      stream.dispatch('full/coarse-wall', levels[0].operator.on(launch));
    });
  });

  bottom.solve(vectors[levels.length]);
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    const { operator, coarse } = levels[depth];
    const [{ x }, { x: coarseX }] = vectors.slice(depth);
    // With its slopes, the prolongation is of third order.
    const resources = { fine: operator.uniform, x, coarseX };
    stream.dispatch('full/slopes', coarse.on({ resources, invocations: product(operator.cells), level: depth }));
    levels[depth].prolong(x, coarseX);
    cycle.improve(depth, vectors[depth], false);
  }
}
