// The derivative of the log gamma function, for x > 0.

/** By the recurrence up to 10, and then the asymptotic series (Abramowitz and Stegun 6.3.18). */
export function digamma(x: number): number {
  if (!(x > 0)) return Number.NaN;
  let [shifted, total] = [x, 0];
  for (; shifted < 10; shifted++) total -= 1 / shifted;
  const square = 1 / (shifted * shifted);
  const series = square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square * (1 / 240 - square / 132))));
  return total + Math.log(shifted) - 0.5 / shifted - series;
}
