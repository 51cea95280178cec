// Non-centred, since each study says little about its own effect.
data { int J; vector[J] y; vector[J] se; }
parameters { real mu; real<lower=0> tau; vector[J] raw; }
model {
  mu ~ normal(0, 5);
  tau ~ normal(0, 2);
  raw ~ std_normal();
  y ~ normal(mu + tau * raw, se);
}
