import seedrandom from 'seedrandom';

/** Stationary autoregressive chains with a standard normal margin. */
export function autoregressive(seed: string, count: number, length: number, correlation = 0): Float64Array[] {
  const uniform = seedrandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return Array.from({ length: count }, () => {
    let value = normal();
    return new Float64Array(length).map(() => {
      value = correlation * value + Math.sqrt(1 - correlation ** 2) * normal();
      return value;
    });
  });
}

export const mapped = (chains: Float64Array[], change: (value: number, chain: number, draw: number) => number) =>
  chains.map((values, chain) => values.map((value, draw) => change(value, chain, draw)));
