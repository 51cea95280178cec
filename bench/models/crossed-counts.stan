// Centred, since each site and each year has many counts.
data { int N; int S; int Y; int site[N]; int year[N]; vector[N] x; int y[N]; }
parameters { real mu; real beta; vector<lower=0>[2] sigma; vector[S] a; vector[Y] b; }
model {
  mu ~ normal(0, 2);
  beta ~ normal(0, 2);
  sigma ~ exponential(1);
  a ~ normal(mu, sigma[1]);
  b ~ normal(0, sigma[2]);
  y ~ poisson_log(a[site] + b[year] + beta * x);
}
