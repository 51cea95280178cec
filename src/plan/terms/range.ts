// Interval arithmetic, by which most checks of an index or a parameter are proved needless.

export interface Range {
  /** Bounds on the value, where it is not NaN. */
  readonly low: number;
  readonly high: number;
  /** Surely a whole number, and so never NaN. */
  readonly isWhole: boolean;
}

export const anyNumber: Range = { low: -Infinity, high: Infinity, isWhole: false };

const tests = new Set(['<', '<=', '>', '>=', '==', '!=', '&&', '||', '!']);

export function rangeOf({ low, high, isWhole }: Range): Range {
  return { low, high, isWhole };
}

function spanning(ends: readonly number[], ...sources: readonly Range[]): Range {
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  if (Number.isNaN(low)) return anyNumber;
  return { low, high, isWhole: sources.every((source) => source.isWhole) && Number.isFinite(high - low) };
}

export function rangeOfApplication(name: string, [x, y, z]: readonly Range[]): Range {
  if (tests.has(name)) return { low: 0, high: 1, isWhole: true };
  switch (name) {
    case '+':
      return spanning([x.low + y.low, x.high + y.high], x, y);
    case '-':
      return spanning([x.low - y.high, x.high - y.low], x, y);
    case '*':
      return spanning([x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high], x, y);
    case 'negate':
      return spanning([-x.low, -x.high], x);
    case 'pmax':
      return spanning([Math.max(x.low, y.low), Math.max(x.high, y.high)], x, y);
    case 'pmin':
      return spanning([Math.min(x.low, y.low), Math.min(x.high, y.high)], x, y);
    case 'ifelse':
      return spanning([y.low, y.high, z.low, z.high], y, z);
    case 'then':
      return rangeOf(y);
    case 'ilogit':
    case 'phi':
      return { low: 0, high: 1, isWhole: false };
    case 'exp':
      return { low: 0, high: x.high <= 0 ? 1 : Infinity, isWhole: false };
    case 'abs':
      return { low: 0, high: Infinity, isWhole: false };
    default:
      return anyNumber;
  }
}

/** Skips the elements that equal `ignored`. */
export function rangeOfValues(values: ArrayLike<number>, ignored?: number): Range {
  let [low, high, isWhole] = [Infinity, -Infinity, true];
  for (let offset = 0; offset < values.length; offset++) {
    const value = values[offset];
    if (value === ignored) continue;
    if (Number.isNaN(value)) return anyNumber;
    if (value < low) low = value;
    if (value > high) high = value;
    isWhole &&= Number.isInteger(value);
  }
  return low > high ? anyNumber : { low, high, isWhole };
}
