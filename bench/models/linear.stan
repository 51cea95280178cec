data { int N; int K; matrix[N, K] X; vector[N] y; }
parameters { vector[K] b; real<lower=0> precision; }
model {
  b ~ normal(0, 5);
  precision ~ gamma(1, 1);
  y ~ normal_id_glm(X, 0, b, inv_sqrt(precision));
}
