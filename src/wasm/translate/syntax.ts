/** The part of WGSL that the kernels use, as a tree. */

/** A value or a type by name. `template` has what stands in angle brackets. */
export interface Name {
  readonly kind: 'name';
  readonly name: string;
  readonly template: readonly Expression[];
}

export type Expression =
  | Name
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'call'; readonly callee: Name; readonly args: readonly Expression[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'member'; readonly base: Expression; readonly member: string }
  | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression };

/** The first argument of each attribute. */
export type Attributes = Readonly<Record<string, Expression | undefined>>;

export interface Declaration {
  readonly kind: 'let' | 'const' | 'var' | 'override';
  readonly name: string;
  readonly type?: Name;
  readonly value?: Expression;
  /** The address space of a `var`, and its access mode. */
  readonly space: readonly string[];
  readonly attributes: Attributes;
}

export interface Loop {
  readonly kind: 'loop';
  readonly condition: Expression;
  readonly update?: Statement;
  readonly body: Statement;
}

export type Statement =
  | Declaration
  | Loop
  | { readonly kind: 'assign'; readonly target: Expression; readonly operator: string; readonly value: Expression }
  | { readonly kind: 'evaluate'; readonly value: Expression }
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'if'; readonly condition: Expression; readonly then: Statement; readonly otherwise?: Statement }
  | { readonly kind: 'return'; readonly value?: Expression }
  | { readonly kind: 'break' | 'continue' };

/** A member of a struct, or a parameter. */
export interface Field {
  readonly name: string;
  readonly type: Name;
  readonly attributes: Attributes;
}

export interface FunctionDeclaration {
  readonly kind: 'fn';
  readonly parameters: readonly Field[];
  readonly result?: Name;
  readonly attributes: Attributes;
  readonly body: Statement;
}

export type Global =
  | Declaration
  | FunctionDeclaration
  | { readonly kind: 'struct'; readonly members: readonly Field[] }
  | { readonly kind: 'alias'; readonly type: Name };

export type Module = ReadonlyMap<string, Global>;

/** The statement, and all within it. */
function allIn(statement: Statement | undefined): Statement[] {
  if (!statement) return [];
  if (statement.kind === 'block') return [statement, ...statement.body.flatMap(allIn)];
  if (statement.kind === 'if') return [statement, ...allIn(statement.then), ...allIn(statement.otherwise)];
  return statement.kind === 'loop' ? [statement, ...allIn(statement.body), ...allIn(statement.update)] : [statement];
}

const earlyReturns = new WeakMap<Statement, boolean>();

/** Whether the body of a function has a `return` other than its last statement. */
export function returnsEarly(body: Statement): boolean {
  if (!earlyReturns.has(body)) {
    const last = body.kind === 'block' && body.body.at(-1);
    earlyReturns.set(
      body,
      allIn(body).some((statement) => statement.kind === 'return' && statement !== last),
    );
  }
  return earlyReturns.get(body)!;
}

/** The names of the variables that are assigned as a whole. */
export function assignedIn(statement: Statement): string[] {
  return allIn(statement).flatMap((each) =>
    each.kind === 'assign' && each.target.kind === 'name' ? each.target.name : [],
  );
}

export function untranslatable(what: string): Error {
  return new Error(`The translator to WebAssembly does not support ${what}.`);
}
