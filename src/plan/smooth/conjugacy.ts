// Reads off the expressions which functions of a site the log density is a sum of.
import type { StaticPlate } from '../plan.js';
import { copyRoutine } from '../routines.js';
import type { Storage } from '../terms/storage.js';
import { isConstant, type Term } from '../terms/term.js';
import { isSupported } from './eligible.js';
import { isSite, type Links } from './links.js';

export const [linear, quadratic, logarithm, logComplement, other] = [1, 2, 4, 8, 16];

/** `parts` has a bit for each kind of addend, but constants. `factor` is what it is a multiple of, if it is that simple. */
interface Form {
  readonly parts: number;
  readonly factor?: 'value' | 'complement';
}

const fixed: Form = { parts: 0 };
const unknown: Form = { parts: other };

/** Either the one or the other, as where a mixture's index picks an element. */
function either(first: Form, second: Form): Form {
  if (first.parts === 0 || second.parts === 0) return first.parts === 0 ? second : first;
  return { parts: first.parts | second.parts, factor: first.factor && second.factor && first.factor };
}

function logOf({ parts, factor }: Form): Form {
  return parts === 0
    ? fixed
    : factor === undefined
      ? unknown
      : { parts: factor === 'value' ? logarithm : logComplement };
}

function applied({ name, operands }: Term & { op: 'apply' }, [x, y, z]: readonly Form[], isShare: boolean): Form {
  switch (name) {
    case 'then':
      return y;
    case 'ifelse':
      return either(y, z);
    case 'negate':
      return x;
    case '+':
    case '-':
      return {
        parts: x.parts | y.parts,
        factor: name === '-' && isConstant(operands[0], 1) && y.factor === 'value' ? 'complement' : undefined,
      };
    case '*':
      if (x.parts === 0 || y.parts === 0) return either(x, y);
      return x.parts === linear && y.parts === linear ? { parts: linear | quadratic } : unknown;
    case '/':
      // A categorical density divides by the sum of its shares, which is 1.
      return y.parts === 0 || (isShare && y.parts === linear && y.factor === undefined) ? x : unknown;
    case 'log':
      return logOf(x);
    case 'log1p':
      return x.factor === 'value' ? { parts: logComplement } : logOf({ parts: x.parts });
    default:
      return [x, y, z].every((form) => !form?.parts) ? fixed : unknown;
  }
}

/** The kinds of addend in the densities that a plate of sites reaches. It may err either way, so a kernel corrects for it. */
export function partsOfDensity(links: Links, site: StaticPlate, isShare: boolean): number {
  const stored = new Map<Storage | undefined, Form>([[site.outputs?.storage, { parts: linear, factor: 'value' }]]);
  const known = new Map<Term, Form>();
  const compute = (term: Term): Form => {
    if ('storage' in term) return formOf(term.operands[0]).parts === 0 ? (stored.get(term.storage) ?? fixed) : unknown;
    if (term.op === 'require') return formOf(term.operands[1]);
    const forms = term.operands.map(formOf);
    if (term.op === 'apply') return applied(term, forms, isShare);
    if (term.op !== 'reduce') return forms[0] ?? fixed;
    return term.name === 'list' || forms[1].parts === 0
      ? forms[1]
      : term.name === '+'
        ? { parts: forms[1].parts }
        : unknown;
  };
  const formOf = (term: Term): Form => {
    const form = term.isKnown ? fixed : (known.get(term) ?? compute(term));
    known.set(term, form);
    return form;
  };
  const reached = links.downstream([site], true);
  if (!reached.every(isSupported)) return other;
  for (const plate of reached.filter((each) => !isSite(each) && each.outputs !== undefined)) {
    const { role, value, operands = [], outputs } = plate;
    const input = formOf(value ?? (operands.at(-1) as Term));
    const form =
      role.kind !== 'routine' || role.routine === copyRoutine
        ? input
        : role.routine === 'logdet'
          ? logOf(input)
          : unknown;
    stored.set(outputs?.storage, either(stored.get(outputs?.storage) ?? fixed, form));
  }
  known.clear();
  return reached.reduce(
    (parts, plate) => parts | (isSite(plate) || plate.role.kind === 'weight' ? formOf(plate.value as Term).parts : 0),
    0,
  );
}
