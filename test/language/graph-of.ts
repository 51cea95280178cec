// Writes the model block and the functions of a spec as a JSON graph. The names of arguments are lost.
import { printExpression as print } from '../../src/language/print.js';
import type { DistributionCall, ModelSpec, Statement } from '../../src/spec/model.js';

function densityOf({ name, arguments: given, bounds }: DistributionCall) {
  const ends = bounds && { lower: bounds.lower && print(bounds.lower), upper: bounds.upper && print(bounds.upper) };
  const args = given.map(({ value }) => print(value));
  return { dist: name, args, [bounds?.kind === 'truncated' ? 'truncate' : 'restrict']: ends };
}

function fieldsOf(statement: Statement): object {
  switch (statement.kind) {
    case 'map':
      return { kind: 'map', target: print(statement.target), expr: print(statement.value) };
    case 'assume':
      return { kind: 'assume', target: print(statement.target), ...densityOf(statement.distribution) };
    case 'observe':
      return { kind: 'weight', value: print(statement.value), ...densityOf(statement.distribution) };
    case 'if': {
      const [nodes, otherwise] = [statement.consequent, statement.alternative].map(nodesOf);
      return { kind: 'bind', if: print(statement.test), nodes, else: otherwise };
    }
    case 'for':
      return { kind: 'bind', for: { [statement.counter]: print(statement.over) }, nodes: nodesOf(statement.body) };
    case 'return':
      return { kind: 'return', expr: print(statement.value) };
    default:
      return { kind: 'weight', [statement.kind === 'weight' ? 'log' : 'condition']: print(statement.value) };
  }
}

function nodesOf(block: readonly Statement[]): object[] {
  return block.map((statement, index) => ({ id: `node${index}`, ...fieldsOf(statement) }));
}

export function graphOf({ body, functions }: ModelSpec): object {
  return {
    nodes: nodesOf(body),
    functions: functions.map(({ name, parameters, body }) => ({ name, parameters, nodes: nodesOf(body) })),
  };
}
