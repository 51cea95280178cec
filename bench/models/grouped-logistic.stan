// Centred, since 20 rows measure a group's effect well.
data { int N; int J; int g[N]; vector[N] x; int y[N]; }
parameters { real mu; real<lower=0> sigma; real beta; vector[J] a; }
model {
  mu ~ normal(0, 2);
  sigma ~ exponential(1);
  beta ~ normal(0, 2);
  a ~ normal(mu, sigma);
  y ~ bernoulli_logit(a[g] + beta * x);
}
