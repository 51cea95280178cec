// Centred, since each subject's line is well measured.
data { int N; int J; int g[N]; vector[N] x; vector[N] y; }
parameters { vector[2] mu; vector<lower=0>[3] precision; vector[J] a; vector[J] b; }
model {
  vector[3] spread = inv_sqrt(precision);
  mu ~ normal(0, 10);
  precision ~ gamma(1, 1);
  a ~ normal(mu[1], spread[1]);
  b ~ normal(mu[2], spread[2]);
  y ~ normal(a[g] + b[g] .* x, spread[3]);
}
