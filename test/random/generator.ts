/** Small seeded problems of every kind, with the offsets, contrasts, penalties and weak sinks that people bring. */
import type { BoundaryCondition, HostField, Problem } from '../../src/problem/types.ts';
import { integer, seededRandom, uniform, type Random } from '../../src/study/random.ts';
import { largest } from '../support/solving.ts';
import { SIDES } from './box.ts';
import { AXES, cellBox, ellipsoid, logUniform, noise, pattern, pick, product, shearFlow, vortexFlow } from './draws.ts';

export type Kind = 'box' | 'body' | 'interface' | 'refined' | 'velocity';

export interface Draw {
  readonly kind: Kind;
  /** What makes the problem hard, in words. */
  readonly traits: string[];
  readonly problem: Problem;
  /** A warm start: a field, or a problem whose solution it is. */
  readonly start?: Float64Array | Problem;
  readonly leastBeta: number;
}

/** The choices that the parts of a problem share. */
interface Plan {
  readonly random: Random;
  readonly kind: Kind;
  readonly cells: number[];
  readonly max: number[];
  readonly periodic: boolean[];
  readonly inTime: boolean;
  readonly offset: number;
  /** β in the marked cells, or inside an interface, over β elsewhere. */
  readonly ratio: number;
  readonly marks: Float64Array;
  /** σ in a region that is held at a value, or 0. */
  readonly penalty: number;
  /** In a box that is otherwise insulated: the only sink, and its rate. */
  readonly weak?: { readonly sink: 'sigma' | 'robin' | 'step'; readonly rate: number };
}

const KINDS: Kind[] = ['box', 'box', 'box', 'box', 'box', 'body', 'interface', 'refined', 'velocity', 'velocity'];
/** The fewest and the most cells along an axis, by dimension. */
const CELLS = [
  [200, 900],
  [14, 36],
  [6, 10],
];
/** The documented limit on the span of β/h² + σ is 1e20. This leaves room for refinement and for noise in β. */
const SPAN = 1e18;

function drawPlan(random: Random): Plan {
  const kind = pick(random, KINDS);
  const isCut = kind === 'body' || kind === 'interface';
  const dimension = pick(random, [1, 2, 2, 2, 3, 3]);
  const [fewest, most] = CELLS[dimension - 1];
  const isThin = !isCut && random() < 0.15;
  const cells = Array.from({ length: dimension }, () =>
    isCut && dimension === 3 ? integer(random, 7, 8) : integer(random, isThin ? 1 : fewest, most),
  );
  const stretch = isCut ? 1.5 : 10;
  const max = cells.map((n) => (n / largest(cells)) * (random() < 0.6 ? 1 : logUniform(random, 1 / stretch, stretch)));
  const stiffness = cells.map((n, axis) => (n / max[axis]) ** 2);

  const isTame = random() < 0.15;
  const sometimes = (chance: number): boolean => !isTame && random() < chance;
  const inTime = random() < 0.25;
  const contrast = sometimes(0.6) ? pick(random, [1e3, 1e6, 1e8, 1e9, 1e12]) : 1;
  const ratio = random() < 0.6 ? contrast : 1 / contrast;
  const mostPenalty = SPAN * Math.min(1, ratio) * Math.min(...stiffness);
  const penalty = sometimes(0.2) ? Math.min(pick(random, [1e6, 1e9, 1e12]), mostPenalty) : 0;
  const rate = Math.max(logUniform(random, 1e-12, 1e-4), (Math.max(1, ratio) * largest(stiffness)) / SPAN);
  const sink = inTime ? 'step' : pick(random, ['sigma', 'robin'] as const);
  return {
    random,
    kind,
    cells,
    max,
    periodic: cells.map(() => random() < 0.2),
    inTime,
    offset: sometimes(0.5) ? pick(random, [300, 300, 101325, 1e6, -1e4]) : 0,
    ratio,
    marks: pattern(random, cells),
    penalty,
    weak: !penalty && sometimes(0.2) ? { sink, rate } : undefined,
  };
}

function drawBeta({ random, kind, cells, max, ratio, marks, weak }: Plan): { beta: HostField; leastBeta: number } {
  const leastBeta = Math.min(1, ratio);
  if (kind === 'interface') return { beta: 1, leastBeta };
  const takesFormula = (kind === 'box' || kind === 'velocity') && random() < 0.25;
  if (ratio !== 1) {
    const edge = (Math.ceil(cells[0] / 4) * max[0]) / cells[0];
    return { beta: takesFormula ? `x < ${edge} ? ${ratio} : 1` : marks.map((mark) => (mark ? ratio : 1)), leastBeta };
  }
  // A weak sink would magnify the choice of the point just inside a face at which a smooth β is taken.
  if (takesFormula && !weak) return { beta: `exp(${uniform(random, 0, 3) / max[0]}*x)`, leastBeta };
  const beta = logUniform(random, 0.1, 10);
  return random() < 0.6 ? { beta, leastBeta: beta } : { beta: noise(random, marks.length, 1, 10), leastBeta };
}

type ConditionKind = 'dirichlet' | 'neumann' | 'robin';

/** Draws conditions whose data hold the offset. `faces` is 0 where the data must be numbers. */
function conditionDrawer({ random, offset, weak, ratio, inTime }: Plan, end: number) {
  const common = pick(random, [0, 1, uniform(random, -1, 1)]);
  const sharing = pick(random, [0, 0.5, 1]);
  return (faces: number, required?: ConditionKind): Exclude<BoundaryCondition, 'periodic'> => {
    const level = random() < sharing ? common : pick(random, [0, 1, uniform(random, -1, 1)]);
    const form = faces && sharing < 1 ? pick(random, ['number', 'number', 'array', inTime ? 'ramp' : 'number']) : '';
    const data = (shift: number, factor = 1): HostField => {
      if (form === 'array') return noise(random, faces, -1, 1).map((value) => factor * (shift + value));
      return form === 'ramp' ? `${factor}*(${shift + level} + t/${end})` : factor * (shift + level);
    };
    if (weak && !required) {
      if (weak.sink !== 'robin' || random() < 0.3) return { neumann: 0 };
      const a = Math.min(1, weak.rate / Math.min(1, ratio));
      return { robin: { a, b: 1, value: data(offset, a) } };
    }
    const kind = required ?? pick(random, ['dirichlet', 'dirichlet', 'neumann', 'neumann', 'robin'] as const);
    if (kind === 'dirichlet') return { dirichlet: data(offset) };
    if (kind === 'neumann') return { neumann: random() < 0.6 ? 0 : data(0) };
    const b = form === 'array' ? noise(random, faces, 0.1, 2) : uniform(random, 0.1, 2);
    if (form !== 'array') {
      const a = uniform(random, 0.1, 2);
      return { robin: { a, b, value: data(offset, a) } };
    }
    const a = noise(random, faces, 0.1, 2);
    return { robin: { a, b, value: a.map((factor) => factor * (offset + uniform(random, -1, 1))) } };
  };
}

/** σ and the source; and as `resting`, the source that holds only the offset and the penalty. */
function drawSources({ random, cells, marks, offset, penalty, weak }: Plan) {
  const count = marks.length;
  const held = penalty ? pattern(random, cells) : undefined;
  const usual = pick(random, [0, 0, 0, uniform(random, 0.1, 100), pattern(random, cells)]);
  const sigma = held?.map((mark) => mark * penalty) ?? (weak ? (weak.sink === 'sigma' ? weak.rate : 0) : usual);
  const target = offset + (penalty || weak ? pick(random, [1, uniform(random, -3, 3)]) : 0);
  const resting = marks.map((_, cell) => (typeof sigma === 'number' ? sigma : sigma[cell]) * target);

  const rough = noise(random, count, -1, 1);
  const mean = rough.reduce((sum, value) => sum + value) / count;
  const even = marks.map(() => 1);
  const forms = [rough, rough, rough, marks.map((mark) => (mark ? 0 : 100)), even, marks.map(() => 0)];
  const weakForms = [rough.map((value) => value - mean), rough.map((value) => (value + 3) * (weak?.rate ?? 1))];
  const heating = pick(random, weak ? [...weakForms, ...weakForms, ...forms] : forms);
  return { sigma, resting, source: resting.map((value, cell) => value + heating[cell]) };
}

/** A velocity, and the conditions that it needs on some sides, by direction. */
function drawFlow({ random, kind, cells, max, periodic, weak }: Plan, leastBeta: number, solid?: Float64Array) {
  const required: (ConditionKind | undefined)[] = [];
  const strong = (logUniform(random, 0.01, 1000) * cells[0]) / max[0];
  if (kind === 'velocity' && cells.length > 1 && (solid || weak || random() < 0.3)) {
    return { velocity: vortexFlow(random, cells, max, strong, solid), required };
  }
  // Against a flow that enters by a Neumann side, the level is held only as exp(−Pe), with Pe over the whole box.
  const isMild = random() < 0.4;
  const speeds = cells.map((count, axis) => {
    const mild = (uniform(random, 0.1, 1) * Math.min(12 / cells.length, 2 * count) * leastBeta) / max[axis];
    return (isMild ? mild : strong * uniform(random, 0.2, 1)) * pick(random, axis === 0 ? [1, -1] : [1, -1, 0]);
  });
  speeds.forEach((speed, axis) => {
    if (speed === 0 || periodic[axis]) return;
    const inlet = 2 * axis + Number(speed < 0);
    required[inlet] = isMild ? pick(random, ['dirichlet', 'neumann', 'neumann', 'robin'] as const) : 'dirichlet';
    if (required[inlet] === 'neumann') required[inlet ^ 1] = 'dirichlet';
  });
  return { velocity: shearFlow(random, max, speeds), required };
}

/** One box, and sometimes a second within it. */
function drawBoxes({ random, cells, max }: Plan): Problem['refine'] {
  const box = cellBox(random, cells, cells.length === 3 ? 0.3 : 0.4);
  const corner = (lines: number[]) => lines.map((line, axis) => (line / cells[axis]) * max[axis]);
  const low = box.map(([first]) => first);
  const ratio = pick(random, cells.length === 3 ? ([2, 2, 3] as const) : ([2, 2, 3, 4] as const));
  const outer = { min: corner(low), max: corner(box.map(([, end]) => end)), ratio };
  return random() < 0.7 ? [outer] : [outer, { min: outer.min, max: corner(low.map((line) => line + 1)), ratio: 2 }];
}

function drawSolver({ random, kind, cells, inTime }: Plan, isTame: boolean): Problem['solver'] {
  // The least residual within reach is about 1e-15·n², so a long line of cells is not asked for 1e-9.
  const isStated = isTame && random() < 0.5 && largest(cells) < 200;
  const limits = { maxIterations: 300, ...(isStated && { tolerance: 1e-9 }) };
  if (kind === 'interface' && random() < 0.15) return { ...limits, method: 'nnis' };
  if (kind === 'refined' && random() < 0.15) return { ...limits, method: 'beps' };
  const krylov = pick(random, ['auto', 'auto', 'auto', 'auto', 'bicgstab', 'fgmres'] as const);
  const cycle = pick(random, ['auto', 'auto', 'auto', 'V', 'W', inTime ? 'auto' : 'full'] as const);
  return { ...limits, krylov, ...(kind === 'box' && { cycle }) };
}

function drawInitial({ random, marks, offset }: Plan): HostField {
  const bump = marks.map((mark, cell) => (mark ? 0 : Math.sin((Math.PI * (cell + 0.5)) / marks.length)));
  const shape = pick(random, [0, bump, bump, marks, noise(random, marks.length, -1, 1)]);
  return typeof shape === 'number' ? offset : shape.map((value) => offset + value);
}

export function drawProblem(seed: number): Draw {
  const plan = drawPlan(seededRandom(seed));
  const { random, kind, cells, max, periodic, inTime, offset, ratio, marks, penalty, weak } = plan;
  const { beta, leastBeta } = drawBeta(plan);
  const { sigma, source, resting } = drawSources(plan);
  const hasFlow = kind === 'velocity' || (kind === 'refined' && !weak && random() < 0.25);
  // Only a vortex goes round solids, and only on the grid that its face arrays are made for.
  const takesSolids = !hasFlow || (kind === 'velocity' && cells.length > 1);
  const drawn = takesSolids && random() < (kind === 'box' ? 0.35 : 0.15) ? pattern(random, cells) : undefined;
  const solid = drawn?.includes(0) ? drawn : undefined;
  const flow = hasFlow ? drawFlow(plan, leastBeta, solid) : undefined;

  const steps = integer(random, 1, 5);
  const end = weak ? steps / weak.rate : logUniform(random, 1e-6, 10);
  const condition = conditionDrawer(plan, end);
  const boundary: Problem['boundary'] = {};
  cells.forEach((count, axis) => {
    if (periodic[axis]) boundary[AXES[axis]] = 'periodic';
    else {
      for (const side of [2 * axis, 2 * axis + 1])
        boundary[SIDES[side]] = condition(product(cells) / count, flow?.required[side]);
    }
  });

  const problem: Problem = { grid: { cells, max }, beta, sigma, source, boundary };
  if (solid) problem.solid = solid;
  if (flow) problem.velocity = flow.velocity;
  if (inTime) problem.time = { end, steps, initial: drawInitial(plan) };
  if (kind === 'refined') problem.refine = drawBoxes(plan);
  if (kind === 'body') problem.body = { levelSet: ellipsoid(random, max, periodic), ...condition(0) } as never;
  if (kind === 'interface') {
    const jump = (): number => pick(random, [0, 0, uniform(random, -1, 1)]);
    const inside = { beta: ratio === 1 ? uniform(random, 1, 10) : ratio };
    problem.interface = { levelSet: ellipsoid(random, max, periodic), inside, jump: jump(), fluxJump: jump() };
  }

  const hardships = [
    offset && `offset ${offset}`,
    ratio !== 1 && `contrast ${ratio.toExponential(0)}`,
    penalty && `penalty ${penalty.toExponential(0)}`,
    weak && `weak ${weak.sink} ${weak.rate.toExponential(0)}`,
  ].filter((trait) => typeof trait === 'string');
  problem.solver = drawSolver(plan, hardships.length === 0);
  const starts = {
    exact: problem,
    neighbouring: { ...problem, source: resting },
    noisy: noise(random, marks.length, offset - 1, offset + 1),
  };
  const start = !inTime && random() < 0.3 && pick(random, ['exact', 'neighbouring', 'neighbouring', 'noisy'] as const);
  const traits = start ? [...hardships, `${start} start`] : hardships;
  return { kind, traits, problem, leastBeta, ...(start && { start: starts[start] }) };
}
