# Records the values of expressions from JAGS, and from R for what JAGS lacks or computes less well.
# From the root: Rscript test/functions/record.R
suppressMessages(library(rjags))
for (module in c("glm", "mix", "msm")) load.module(module, quiet = TRUE)

data <- list(
  S = rbind(c(2, 0.5, -0.3), c(0.5, 1, 0.2), c(-0.3, 0.2, 4)),
  W = rbind(c(1, 0.2, 0.7), c(0.2, 3, -1), c(0.7, -1, 2)),
  C = rbind(c(1, 0.4), c(0.4, 1)),
  L = rbind(c(1, 0.4, -0.2), c(0.4, 1, 0.5), c(-0.2, 0.5, 1)),
  K = exp(-outer(1:8, 1:8, "-")^2 / 8),
  A = rbind(c(1, 2, -4), c(3, -5, 0.5), c(-2, 1, 0)),
  B = rbind(c(1, 2, 3), c(4, 5, 7)),
  Q = rbind(c(-1, 0.7, 0.3), c(0.2, -0.5, 0.3), c(0, 0, 0)),
  v = c(3, -1, 3, 2.5), u = c(1, 2, -0.5), m = c(0.5, 0, 1))

calls <- function(names, operands) c(outer(names, operands, function(name, given) sprintf("%s(%s)", name, given)))
words <- function(text) strsplit(text, "\\s+")[[1]]

scalar <- c(beta = "2, 3", betabin = "2, 3, 5", bin = "0.3, 4", chisqr = "3", dexp = "0.5, 2", exp = "1.5", f = "2, 3",
  gamma = "2, 3", gen.gamma = "1.5, 0.7, 2", hyper = "3, 4, 3, 2", lnorm = "0.2, 3", logis = "0.5, 2", nchisqr = "2, 3",
  negbin = "0.3, 2", norm = "0.5, 3", nt = "1, 2, 3", par = "1.5, 0.5", pois = "2", scaled.gamma = "1.5, 2",
  t = "0.5, 3, 2", weib = "1.5, 2")
points <- setNames(rep("c(-1, 1, 2)", length(scalar)), names(scalar))
points[c("beta", "gen.gamma")] <- c("c(-1, 0.2, 0.9)", "c(0.1, 1, 2)")

from_jags <- c(
  calls(words("abs arcsinh asinh arctan atan cos cosh round sin sinh step tan tanh trunc"), "c(-2.5, 0, 0.3, 1.5, 40)"),
  calls(words("arccos acos arcsin asin arctanh cloglog logit probit"), "c(0.001, 0.3, 0.999)"),
  calls(words("log logfact loggam sqrt"), "c(0.001, 2, 7.5, 1e10)"),
  calls(words("arccosh acosh"), "c(1, 30)"),
  calls(words("exp ilogit phi"), c(-30, 0.4, 5)),
  calls("icloglog", c(-3, 0.4, 5)),
  sprintf("c(0, 2, -1.5, 3) %s c(2, 2, 3, -1)", words("+ - * / ^ < <= > >= == != && ||")),
  "-v", "2:5", "pow(-2, 3)", "equals(v, 3)", "ifelse(m, u, 7)",
  calls(words("c dim length max mean min prod sd sum t"), "B"),
  calls(words("c max min sum"), "v, 9, u"),
  "rep(u, 2)", "rep(u, c(2, 0, 1))", "inprod(u, m)", "dsum(u, m)", "B %*% A", "u %*% A", "A %*% u", "u %*% m",
  calls(words("sort order rank"), "v"),
  calls(words("inverse logdet"), c("S", "K", "4")),
  calls("mexp", c("A", "Q", "30 * Q", "0 * Q")),
  sprintf("interp.lin(%s, c(1, 2, 4), u)", c(0, 1, 1.25, 2, 3.5, 4, 9)),
  calls("dround", c("2.5, 0", "3.5, 0", "0.15, 1", "2.675, 2", "-1234.567, 2", "1254.5, -2")),
  sprintf("dinterval(%s, c(1, 2))", c(0, 1, 1.5, 2, 3)),
  sprintf("%s%s(%s, %s)", rep(c("d", "p", "logdensity."), each = length(scalar)), names(scalar), points, scalar),
  sprintf("q%s(c(0.01, 0.4, 0.95), %s)", names(scalar), scalar),
  "logdensity.unif(1, 0, 3)", "logdensity.bern(c(0, 1), 0.3)", "logdensity.cat(2, c(1, 2, 4))",
  calls("logdensity.round", c("1.2, 1.23, 1", "1.3, 1.23, 1")),
  calls("logdensity.interval", c("1, 1.5, c(1, 2)", "2, 1.5, c(1, 2)")),
  calls(words("logdensity.ordered.logit logdensity.ordered.probit"), sprintf("%d, 0.3, c(-1, 0.5, 2)", 1:4)),
  calls("logdensity.normmix", sprintf("%s, u, c(1, 4, 0.2), c(1, 3, 2)", c(-20, 0, 1.8))),
  calls("logdensity.mstate", c("1, 1, 0.5, Q", "2, 1, 2, Q", "3, 2, 0.01, Q", "1, 2, 40, Q")),
  calls(words("logdensity.mnorm logdensity.mnorm.vcov"), c("u, m, S", "100 * u, m, W", "sin(1:8), rep(0, 8), K")),
  calls("logdensity.mt", c("u, m, S, 3", "1000 * u, m, W, 2.5")),
  calls("logdensity.wish", c("W, S, 3", "S, 100 * W, 40.5", "K, K, 9")),
  # JAGS's density is off by a factor that depends on the degrees of freedom, which a ratio removes.
  sprintf("logdensity.scaled.wishart(W, c(1, 2, 0.1), %s) - logdensity.scaled.wishart(S, c(5, 5, 5), %1$s)", c(2, 7.5)),
  calls("logdensity.dirch",
        c("c(0.2, 0.1, 0.7), c(2, 0.5, 3)", "c(0.3, 0, 0.7), c(2, 0, 3)", "c(1e-200, 1), c(0.01, 90)")),
  calls("logdensity.multi", c("c(1, 0, 2), c(2, 0, 3), 3", "c(900, 0, 100), c(1, 5, 9), 1000", "c(0, 0), c(1, 2), 0")),
  calls("logdensity.sample", c("c(1, 0, 0, 1), c(1, 2, 3, 9), 2", "c(1, 1, 1, 0, 0), c(1e-9, 2, 3, 9, 50), 3")))

# Each expression of the model language, with the R code that should equal it.
from_r <- c(
  "!m" = "as.numeric(!m)",
  "floor(v)" = "floor(v)", "ceiling(v)" = "ceiling(v)", "pmin(u, m)" = "pmin(u, m)", "pmax(u, m)" = "pmax(u, m)",
  "v %% -2" = "v %% -2", "v %/% 2" = "v %/% 2", "atanh(0.3)" = "atanh(0.3)", "expm1(1e-12)" = "expm1(1e-12)",
  "log1p(1e-12)" = "log1p(1e-12)", "xlogy(m, 2 * m)" = "c(0, 0, log(2))", "xlog1py(m, m - 1)" = "c(log(0.5) / 2, 0, 0)",
  "log1pexp(c(-700, 0.5, 800))" = "-plogis(c(700, -0.5, -800), log.p = TRUE)",
  "logphi(c(-1e4, -40, 1, 30))" = "pnorm(c(-1e4, -40, 1, 30), log.p = TRUE)",
  "probit(c(1e-300, 1e-20))" = "qnorm(c(1e-300, 1e-20))", "ilogit(-700)" = "plogis(-700)", "phi(-37)" = "pnorm(-37)",
  "icloglog(-50)" = "pexp(exp(-50))", "cloglog(1e-30)" = "log(qexp(1e-30))",
  "logbeta(c(0.01, 3, 1e12), 2.5)" = "lbeta(c(0.01, 3, 1e12), 2.5)",
  "logchoose(c(7, 1e15), 3)" = "lchoose(c(7, 1e15), 3)",
  "logrising(c(0.5, 1e9), 3)" = "log(c(0.5 * 1.5 * 2.5, 1e9 * (1e9 + 1) * (1e9 + 2)))",
  "chol.lower(S)" = "t(chol(S))",
  "logdensity.lkj(C, 2.5, 2)" = "dbeta(0.7, 2.5, 2.5, log = TRUE) - log(2)",
  "logdensity.lkj(L, 1, 3)" = "-log(pi^2 / 2)",
  "logdensity.mt(3, 1, 4, 0.5)" = "dt(4, 0.5, log = TRUE) + log(2)",
  "logdensity.scaled.wishart(4, 2, 3)" = "dt(0.25, 3, log = TRUE) - log(16)",
  "logdensity.wish(3, 2, 0.5)" = "dgamma(3, 0.25, 1, log = TRUE)",
  "logdensity.ordered.probit(2, -40, c(0, 50))" = "pnorm(-40, log.p = TRUE)",
  "logdensity.ordered.probit(2, 40, c(-50, 0))" = "pnorm(-40, log.p = TRUE)",
  "logdensity.ordered.logit(2, -900, c(0, 1))" = "-900 + log1p(-exp(-1))",
  "logdensity.normmix(100, c(0, 1), c(1, 1), c(1, 1))" = "dnorm(99, log = TRUE) - log(2)",
  "logdensity.mstate(2, 1, 1e-200, Q)" = "log(0.7e-200)",
  "logdensity.mstate(3, 1, 1e-9, Q)" = "pexp(1e-9, 0.3, log.p = TRUE)")

in_jags <- function(expression) {
  text <- sprintf("model { y <- %s\n unused ~ dnorm(0, 1) }", expression)
  model <- suppressWarnings(jags.model(textConnection(text), data, n.adapt = 0, quiet = TRUE))
  drawn <- jags.samples(model, "y", 1, progress.bar = "none")$y
  array(drawn, head(dim(drawn), -2))
}

row_major <- function(values) {
  values <- if (is.matrix(values)) t(values) else values
  paste(ifelse(values == -Inf, "-1e999", sprintf("%.15g", values)), collapse = ",")
}

entry <- function(expression, values) sprintf('"%s":[%s]', expression, row_major(values))
given <- sprintf('"%s":{"shape":[%s],"values":[%s]}', names(data),
                 sapply(data, function(x) row_major(dim(as.array(x)))), sapply(data, row_major))
values <- c(sapply(from_jags, function(expression) entry(expression, in_jags(expression))),
            sapply(names(from_r), function(expression) entry(expression, eval(str2lang(from_r[[expression]]), data))))
cat('{"data":{\n', paste(given, collapse = ",\n"), '\n},"values":{\n', paste(values, collapse = ",\n"), "\n}}\n",
    sep = "", file = "test/functions/fixtures/values.json")
