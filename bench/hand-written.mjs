// The MH sweep over group effects that one would write by hand for the hierarchical logistic model alone.

/** Rows are sorted by group, each group's log likelihood is cached, and a row costs one `exp` and one `log`. */
export function handWrittenSweep({ J, g, x, y }, { mu, sigma, beta }, random) {
  const order = [...g.keys()].sort((first, second) => g[first] - g[second]);
  const predictors = Float64Array.from(order, (row) => x[row]);
  const signs = Float64Array.from(order, (row) => 1 - 2 * y[row]);
  const starts = new Int32Array(J + 1);
  for (const [place, row] of order.entries()) starts[g[row]] = place + 1;

  function logLikelihood(group, effect) {
    let total = 0;
    for (let row = starts[group], end = starts[group + 1]; row < end; row++) {
      const against = signs[row] * (effect + beta * predictors[row]);
      total -= against > 36 ? against : Math.log(1 + Math.exp(against));
    }
    return total;
  }

  const effects = new Float64Array(J);
  const stepSizes = new Float64Array(J).fill(1.2);
  const cached = effects.map((effect, group) => logLikelihood(group, effect));
  const halfPrecision = 0.5 / sigma ** 2;
  return () => {
    for (let group = 0; group < J; group++) {
      const before = effects[group] - mu;
      const step = stepSizes[group] * random.normal();
      const likelihood = logLikelihood(group, effects[group] + step);
      const logRatio = likelihood - cached[group] - halfPrecision * step * (2 * before + step);
      if (logRatio < 0 && logRatio < -random.exponential()) continue;
      effects[group] += step;
      cached[group] = likelihood;
    }
  };
}
