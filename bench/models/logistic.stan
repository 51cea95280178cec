data { int N; int K; matrix[N, K] X; int y[N]; }
parameters { vector[K] b; }
model {
  b ~ normal(0, 5);
  y ~ bernoulli_logit_glm(X, 0, b);
}
