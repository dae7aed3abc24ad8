/** A recursive-descent parser. It takes the code to be valid WGSL, and refuses what lies outside the subset. */
import {
  untranslatable,
  type Attributes,
  type Declaration,
  type Expression,
  type Field,
  type Global,
  type Module,
  type Name,
  type Statement,
} from './syntax.ts';

const TOKEN =
  /\/\/.*|0x[\da-f.]+(?:p[+-]?\d+)?[iuf]?|\d+\.?\d*(?:e[+-]?\d+)?[iuf]?|\w+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/gi;
const TAKES_TEMPLATE = /^(vec[234]|array|atomic|bitcast|ptr)$/;
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;
const RESERVED = ['loop', 'switch', 'discard', 'const_assert'];

const TIERS = ['||', '&&', '|', '^', '&', '== != < <= > >=', '<< >>', '+ -', '* / %'];
const precedence = new Map(TIERS.flatMap((tier, rank) => tier.split(' ').map((operator) => [operator, rank])));

class Parser {
  readonly #tokens: string[];
  #at = 0;

  constructor(code: string) {
    this.#tokens = (code.match(TOKEN) ?? []).filter((token) => !token.startsWith('//'));
  }

  module(): Module {
    const globals = new Map<string, Global>();
    while (this.#at < this.#tokens.length) {
      const attributes = this.#attributes();
      if (this.#accept('fn')) {
        const name = this.#word();
        const parameters = this.#list('(', ')', () => this.#field());
        const result = this.#accept('->') ? this.#name() : undefined;
        globals.set(name, { kind: 'fn', parameters, result, attributes, body: this.#block() });
      } else if (this.#accept('struct')) {
        globals.set(this.#word(), { kind: 'struct', members: this.#list('{', '}', () => this.#field()) });
      } else if (this.#accept('alias')) {
        globals.set(this.#closed(this.#word(), '='), { kind: 'alias', type: this.#closed(this.#name(), ';') });
      } else {
        const declaration = this.#closed(this.#declaration(attributes) ?? this.#refuse(), ';');
        globals.set(declaration.name, declaration);
      }
    }
    return globals;
  }

  get #next(): string {
    return this.#tokens[this.#at] ?? '';
  }

  #refuse(): never {
    throw untranslatable(
      `"${this.#next}" in "${this.#tokens.slice(Math.max(0, this.#at - 5), this.#at + 5).join(' ')}"`,
    );
  }

  #accept(token: string): boolean {
    // The end of a template may have been read as the start of >> or >=.
    if (token === '>' && this.#next.length > 1 && this.#next[0] === '>') {
      this.#tokens.splice(this.#at, 1, '>', this.#next.slice(1));
    }
    if (this.#next !== token) return false;
    this.#at++;
    return true;
  }

  #closed<Parsed>(parsed: Parsed, token: string): Parsed {
    return this.#accept(token) ? parsed : this.#refuse();
  }

  #word(): string {
    return /^[a-z_]/i.test(this.#next) && !RESERVED.includes(this.#next) ? this.#tokens[this.#at++] : this.#refuse();
  }

  #list<Item>(open: string, close: string, item: () => Item): Item[] {
    const items: Item[] = this.#closed([], open);
    while (!this.#accept(close)) {
      items.push(item());
      if (!this.#accept(',')) return this.#closed(items, close);
    }
    return items;
  }

  #attributes(): Attributes {
    const attributes: Record<string, Expression | undefined> = {};
    while (this.#accept('@')) {
      if (!/^(group|binding|builtin|compute|workgroup_size)$/.test(this.#next)) this.#refuse();
      const name = this.#word();
      attributes[name] = this.#accept('(') ? this.#closed(this.#expression(), ')') : undefined;
    }
    return attributes;
  }

  #field(): Field {
    return { attributes: this.#attributes(), name: this.#closed(this.#word(), ':'), type: this.#name() };
  }

  #name(): Name {
    const name = this.#word();
    const templated = this.#next === '<' && TAKES_TEMPLATE.test(name);
    return { kind: 'name', name, template: templated ? this.#list('<', '>', () => this.#unary()) : [] };
  }

  #declaration(attributes: Attributes = {}): Declaration | undefined {
    const kind = (['let', 'const', 'var', 'override'] as const).find((keyword) => this.#accept(keyword));
    if (!kind) return undefined;
    const space = this.#next === '<' ? this.#list('<', '>', () => this.#word()) : [];
    const name = this.#word();
    const type = this.#accept(':') ? this.#name() : undefined;
    return { kind, name, type, space, attributes, value: this.#accept('=') ? this.#expression() : undefined };
  }

  #block(): Statement {
    const body: Statement[] = this.#closed([], '{');
    while (!this.#accept('}')) body.push(this.#statement());
    return { kind: 'block', body };
  }

  #statement(): Statement {
    if (this.#next === '{') return this.#block();
    if (this.#accept('if')) {
      const [condition, then] = [this.#expression(), this.#block()];
      return { kind: 'if', condition, then, otherwise: this.#accept('else') ? this.#statement() : undefined };
    }
    if (this.#accept('while')) return { kind: 'loop', condition: this.#expression(), body: this.#block() };
    if (this.#accept('for')) {
      const start = this.#closed(this.#accept('(') && this.#next !== ';' ? [this.#simple()] : [], ';');
      const condition = this.#closed(this.#expression(), ';');
      const update = this.#closed(this.#next === ')' ? undefined : this.#simple(), ')');
      return { kind: 'block', body: [...start, { kind: 'loop', condition, update, body: this.#block() }] };
    }
    if (this.#accept('return')) {
      return this.#closed({ kind: 'return', value: this.#next === ';' ? undefined : this.#expression() }, ';');
    }
    const jump = (['break', 'continue'] as const).find((keyword) => this.#accept(keyword));
    return this.#closed(jump ? { kind: jump } : this.#simple(), ';');
  }

  #simple(): Statement {
    const declaration = this.#declaration();
    if (declaration) return declaration;
    if (this.#accept('_')) return { kind: 'evaluate', value: this.#accept('=') ? this.#expression() : this.#refuse() };
    const target = this.#unary();
    const token = this.#next;
    if (this.#accept('++') || this.#accept('--')) {
      return { kind: 'assign', target, operator: token[0], value: { kind: 'literal', text: '1' } };
    }
    if (!ASSIGNMENT.test(token)) return { kind: 'evaluate', value: target };
    this.#at++;
    return { kind: 'assign', target, operator: token.slice(0, -1), value: this.#expression() };
  }

  #expression(loosest = 0): Expression {
    let left = this.#unary();
    for (let rank; (rank = precedence.get(this.#next) ?? -1) >= loosest;) {
      const operator = this.#tokens[this.#at++];
      left = { kind: 'binary', operator, left, right: this.#expression(rank + 1) };
    }
    return left;
  }

  #unary(): Expression {
    if (/^[-!~*&]$/.test(this.#next))
      return { kind: 'unary', operator: this.#tokens[this.#at++], operand: this.#unary() };
    let base = this.#primary();
    for (;;) {
      if (this.#accept('.')) base = { kind: 'member', base, member: this.#word() };
      else if (this.#accept('[')) base = { kind: 'index', base, index: this.#closed(this.#expression(), ']') };
      else return base;
    }
  }

  #primary(): Expression {
    if (this.#accept('(')) return this.#closed(this.#expression(), ')');
    if (/^(\d|true$|false$)/.test(this.#next)) return { kind: 'literal', text: this.#tokens[this.#at++] };
    const callee = this.#name();
    return this.#next === '(' ? { kind: 'call', callee, args: this.#list('(', ')', () => this.#expression()) } : callee;
  }
}

export function parse(code: string): Module {
  return new Parser(code).module();
}
