// A distribution as a statement gives it: its parameters converted and checked, its bounds, and its log density.
import type { Distribution, Formula, Parameter } from '../../distributions/distribution.js';
import { Problem } from '../../problem/problem.js';
import { suggestion } from '../../problem/suggestion.js';
import type { Argument, DistributionCall, Expression } from '../../spec/model.js';
import { after, apply, minus } from '../terms/apply.js';
import { elementText, type Fault } from '../terms/fault.js';
import { massPrimitive } from '../terms/primitives.js';
import { conjunctsOf, isWholeTest, required } from '../terms/require.js';
import { constant, type Term, zero } from '../terms/term.js';
import type { Context } from './context.js';
import { type Bindings, bindingsOf, formulaTerm, lower, lowerFormula } from './expression.js';
import { familyOf } from './names.js';
import type { Region } from './region.js';
import { type Shown, shownCall, shownValue, supportInWords } from './shown.js';
import { asParameter } from './structural.js';
import type { Subscripts } from './subset.js';
import { listed, numberOf, reduceAll, sameExtent, sizeOf, type Value, withRank } from './value.js';

/** What has the distribution, for messages. */
export interface Subject {
  readonly name: string;
  readonly indices: readonly Term[];
}

export function subjectOf(name: string, subscripts: Subscripts): Subject {
  return { name, indices: subscripts.flatMap((index) => (index?.shape.length === 0 ? [index.at([])] : [])) };
}

const infinity = constant(Infinity);

function namesOf({ name, alternatives = {} }: Parameter): string[] {
  return [name, ...Object.keys(alternatives)];
}

function argumentsInOrder({ parameters }: Distribution, call: DistributionCall): Argument[] {
  const named = new Map<Parameter, Argument>();
  for (const given of call.arguments) {
    if (given.name === undefined) continue;
    const parameter = parameters.find((each) => namesOf(each).includes(given.name as string));
    if (parameter === undefined) {
      const known = parameters.flatMap(namesOf);
      const detail = `${call.name} has no parameter ${given.name}, only ${known.join(', ')}.${suggestion(given.name, known)}`;
      throw new Problem('wrong-arguments', detail, call.at);
    }
    if (named.has(parameter)) {
      const detail = `${named.get(parameter)?.name} and ${given.name} give the same parameter of ${call.name}.`;
      throw new Problem('wrong-arguments', detail, call.at);
    }
    named.set(parameter, given);
  }
  const positional = call.arguments.filter(({ name }) => name === undefined);
  return parameters.map((parameter) => named.get(parameter) ?? (positional.shift() as Argument));
}

export class Law {
  readonly family: Distribution;
  readonly parameters: readonly Value[];
  readonly shape: readonly Term[];
  /** The log probability within the bounds, where there are any. */
  readonly logMass?: Term;
  private readonly bounds: readonly (Term | undefined)[];
  /** Terms that have a fault where the parameters are not valid. */
  private readonly checks: Term[] = [];

  constructor(
    readonly call: DistributionCall,
    readonly subject: Subject,
    private readonly context: Context,
  ) {
    const family = familyOf(call);
    this.family = family;
    const given = argumentsInOrder(family, call);
    const names = given.map(({ name }, place) => name ?? family.parameters[place].name);
    const values = given.map(({ value }, place) =>
      asParameter(
        lower(value, context),
        family.parameters[place].rank ?? 0,
        `${names[place]} in ${call.name}`,
        call.at,
      ),
    );
    // A conversion may read the other parameters, under their own names.
    const others = bindingsOf(
      family.parameters.map(({ name }) => name),
      values,
    );
    this.parameters = family.parameters.map((parameter, place) =>
      this.converted(parameter, names[place], values[place], others),
    );
    this.checks.push(...this.scalarParameters());
    this.checks.push(
      ...this.checked(this.term(family.valid), 'invalid-parameter', `requires that ${family.requirement}`),
    );
    this.shape = family.kind === 'multivariate' ? family.shape.map((extent) => this.term(extent)) : [];
    const bound = (end?: Expression): Term | undefined => end && numberOf(lower(end, context), 'A bound', call.at);
    this.bounds = [bound(call.bounds?.lower), bound(call.bounds?.upper)];
    if (this.bounds.every((end) => end === undefined)) return;
    if (family.kind !== 'scalar' || family.isObservableFunction) {
      throw new Problem('cannot-truncate', `${call.name} cannot be truncated.`, { ...call.at, variable: subject.name });
    }
    const [low = constant(-Infinity), high = infinity] = this.bounds;
    const mass = apply(massPrimitive(family.name), low, high, ...this.scalarParameters());
    const [fault, shown] = this.fault('empty-bounds', 'has no mass between its bounds {} and {}', [low, high]);
    this.logMass = required(apply('>', mass, constant(-Infinity)), mass, fault, shown);
  }

  /** Whether bounds restrict the value without dividing by their mass, which is what `I(,)` means unless all is fixed. */
  get onlyRestricts(): boolean {
    return this.call.bounds?.kind === 'restricted' && this.logMass?.isKnown === false;
  }

  /** What a sampler needs, as `Role` lays it out. */
  operands(): Term[] {
    const [first, second] = this.shape.length > 0 ? [this.shape[0], sizeOf(this)] : this.ends();
    return [after(this.checks, first), second, ...this.parameters.flatMap(listed)];
  }

  logDensity(given: Value, isDivided: boolean, region: Region): Term {
    const { family, call, subject } = this;
    const ranked = withRank(given, this.shape.length, `${subject.name}, which is drawn from ${call.name},`, call.at);
    const sizes = this.shape.map((extent, axis) =>
      sameExtent(extent, ranked.shape[axis], `${subject.name} ~ ${call.name}`, call.at),
    );
    const x = { ...ranked, shape: sizes };
    const whole = this.term(family.logDensity, x, region);
    const divided = isDivided && this.logMass !== undefined ? minus(whole, this.logMass) : whole;
    return after([...this.checks, ...sizes, ...this.supportChecks(x, region)], divided);
  }

  shown(x: Value): Shown {
    const value = shownValue(withRank(x, this.shape.length, this.subject.name, this.call.at));
    const { text, numbers } = shownCall(this.call.name, this.bindings());
    return { text: `${value ? `${value.text} ` : ''}under ${text}`, numbers: [...(value?.numbers ?? []), ...numbers] };
  }

  private bindings(): Map<string, Value> {
    return bindingsOf(
      this.family.parameters.map(({ name }) => name),
      this.parameters,
    );
  }

  private supportChecks(x: Value, region: Region): Term[] {
    const { family } = this;
    const largest = reduceAll('pmax', { ...x, at: (indices) => apply('abs', x.at(indices)) });
    const isBounded = apply('<', largest, infinity);
    if (family.kind === 'multivariate') {
      const test = apply('&&', isBounded, this.term(family.supports, x, region));
      const { text, numbers } = shownValue(x) ?? { text: 'this value', numbers: [] };
      const complaint = `cannot give ${text}: it gives ${supportInWords[family.constraint]}`;
      return this.checked(test, 'outside-support', complaint, numbers);
    }
    const value = x.at([]);
    const [low, high] = this.ends();
    const tests = [
      apply('>=', value, low),
      apply('<=', value, high),
      family.isDiscrete ? isWholeTest(value) : undefined,
    ];
    const text = `cannot give the value {}: it gives ${family.isDiscrete ? 'whole ' : ''}numbers from {} to {}`;
    return [...tests, isBounded].flatMap((test) =>
      test ? this.checked(test, 'outside-support', text, [value, low, high]) : [],
    );
  }

  private ends(): [Term, Term] {
    const { family, bounds } = this;
    const own = family.kind === 'multivariate' ? [] : [family.lower, family.upper];
    const end = (side: number, name: string, otherwise: number): Term => {
      const ends = [own[side] === undefined ? undefined : this.term(own[side]), bounds[side]].filter(
        (each) => each !== undefined,
      );
      return ends.length === 2 ? apply(name, ...ends) : (ends[0] ?? constant(otherwise));
    };
    return [end(0, 'pmax', -Infinity), end(1, 'pmin', Infinity)];
  }

  private converted(parameter: Parameter, name: string, given: Value, others: Bindings): Value {
    const { call, context, subject } = this;
    const alternative = name === parameter.name ? undefined : parameter.alternatives?.[name];
    if (alternative === undefined) return given;
    const bindings = new Map(others).set(name, given);
    if (alternative.valid !== undefined) {
      const shown = given.shape.length === 0 ? [given.at([])] : [];
      const where = `${elementText(subject.name, subject.indices.length)} ~ ${call.name}`;
      const text = `${where} needs ${alternative.valid}${shown.length > 0 ? `, but ${name} is {}` : ''}.`;
      const fault = { code: 'invalid-parameter', text, at: call.at, variable: subject.name, isSuspect: true };
      const test = formulaTerm(alternative.valid, bindings, context, call.at);
      this.checks.push(required(test, zero, fault, [...subject.indices, ...shown]));
    }
    return withRank(lowerFormula(alternative.converts, bindings, context, call.at), parameter.rank ?? 0, name, call.at);
  }

  private scalarParameters(): Term[] {
    return this.parameters.flatMap((parameter) => (parameter.shape.length === 0 ? [parameter.at([])] : []));
  }

  private term(formula: Formula, x?: Value, region: Region = this.context.region): Term {
    const bindings = this.bindings();
    if (x !== undefined) bindings.set('x', x);
    return formulaTerm(formula, bindings, { ...this.context, region }, this.call.at);
  }

  private fault(code: string, complaint: string, shown: readonly Term[]): [Fault, Term[]] {
    const { call, subject } = this;
    const law = shownCall(call.name, this.bindings());
    const text = `${elementText(subject.name, subject.indices.length)} ~ ${law.text} ${complaint}.`;
    const fault = { code, text, at: call.at, variable: subject.name, isSuspect: code === 'invalid-parameter' };
    return [fault, [...subject.indices, ...law.numbers, ...shown]];
  }

  /** One check for each conjunct, so that those that the data fix are settled while planning. */
  private checked(test: Term, code: string, complaint: string, shown: readonly Term[] = []): Term[] {
    const [fault, numbers] = this.fault(code, complaint, shown);
    return conjunctsOf(test).map((conjunct) => required(conjunct, zero, fault, numbers));
  }
}
