/** To a number of decimal places, which may be negative. A tie goes to the even digit. */
export function roundToDigits(value: number, digits: number): number {
  const places = Math.round(digits);
  const factor = 10 ** Math.abs(places);
  const scaled = places < 0 ? value / factor : value * factor;
  if (Math.abs(scaled) >= 2 ** 52) return value;
  // JAGS settles a near tie, such as 2.675 to two places, on the fraction alone.
  if (places > 0 && Math.abs(value) >= 1) return Math.trunc(value) + roundToDigits(value % 1, places);
  const whole = Math.abs(scaled % 1) === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
  return places < 0 ? whole * factor : whole / factor;
}

/** How far apart JAGS lets the operands of `equals` be, or an index and a whole number. Found by trying it. */
export const roundingSlack = 16 * Number.EPSILON;
