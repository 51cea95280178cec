# Records log densities and both log tails of the scalar families from R, out to a probability of exp(-600).
# From the root: Rscript test/distributions/record.R

log_sum <- function(terms) {
  top <- max(terms, -Inf)
  if (is.finite(top)) top + log(sum(exp(terms - top))) else top
}

# A law is a log density `d` and a log tail `p`, and `to`, which maps the real line onto its support.
built_in <- function(name, to, ...) list(
  to = to,
  d = function(x) get(paste0("d", name))(x, ..., log = TRUE),
  p = function(x, lower) get(paste0("p", name))(x, ..., lower.tail = lower, log.p = TRUE))

# The law of x, where f(x) has the law `base`.
changed <- function(base, to, f, log_slope, rises = TRUE) list(
  to = to, d = function(x) base$d(f(x)) + log_slope(x), p = function(x, lower) base$p(f(x), lower == rises))

enumerated <- function(counts, log_weights) {
  mass <- log_weights - log_sum(log_weights)
  list(to = function(u) min(max(whole(u), min(counts)), max(counts)), d = function(x) mass[counts == x],
       p = function(x, lower) log_sum(mass[(counts <= x) == lower]))
}

whole <- function(u) floor(exp(u))
up_to <- function(n) function(u) min(whole(u), n)

# R's own non-central functions lose their digits in the tails, so these two follow the definitions.
poisson_mixture <- function(k, delta) {
  counts <- 0:6000
  mix <- function(parts) log_sum(dpois(counts, delta / 2, log = TRUE) + parts)
  list(to = exp, d = function(x) mix(dchisq(x, k + 2 * counts, log = TRUE)),
       p = function(x, lower) mix(pchisq(x, k + 2 * counts, lower.tail = lower, log.p = TRUE)))
}

# Integrates over the logarithm of the normal numerator's size, on the side of 0 where x is.
normal_ratio <- function(mu, tau, k) {
  spacing <- 0.002
  size <- exp(seq(-45, 6, spacing))
  over <- function(x, parts) log_sum(dnorm(sign(x) * size, mu, tau^-0.5, log = TRUE) + log(size * spacing) + parts)
  list(to = function(u) sinh(u / 4), d = function(x) over(x, dchisq(k * (size / x)^2, k, log = TRUE) +
         log(2 * k * size^2) - 3 * log(abs(x))),
       p = function(x, lower) {
         outward <- lower == (x < 0)
         part <- over(x, pchisq(k * (size / x)^2, k, lower.tail = outward, log.p = TRUE))
         if (outward) part else log_sum(c(part, pnorm(0, mu, tau^-0.5, lower.tail = lower, log.p = TRUE)))
       })
}

laplace <- function(mu, tau) list(
  to = sinh, d = function(x) dexp(abs(x - mu), tau, log = TRUE) - log(2),
  p = function(x, lower) {
    far <- pexp(abs(x - mu), tau, lower.tail = FALSE, log.p = TRUE) - log(2)
    if (lower == (x < mu)) far else log1p(-exp(far))
  })

student <- function(mu, tau, k) {
  changed(built_in("t", function(u) sinh(u / 3), k), function(u) sinh(u / 3), function(x) (x - mu) * sqrt(tau),
          function(x) log(tau) / 2)
}

half_t_precision <- function(s, k) {
  changed(built_in("f", exp, 1, k), function(u) exp(u / 2), function(x) 1 / (x * s^2),
          function(x) -2 * log(s * x), FALSE)
}

family <- function(law, ...) list(law = law, settings = list(...))
families <- list(
  dbeta = family(function(a, b) built_in("beta", plogis, a, b), c(2, 3), c(0.05, 0.4), c(4000, 70), c(1, 1e6)),
  dcauchy = family(function(m, s) built_in("cauchy", function(u) sinh(u / 3), m, s), c(1, 2.5)),
  dchisqr = family(function(k) built_in("chisq", exp, k), 1, 7.5),
  ddexp = family(laplace, c(-1, 3)),
  dexp = family(function(rate) built_in("exp", exp, rate), 0.3),
  df = family(function(n, m) built_in("f", function(u) exp(u / 2), n, m), c(1, 3), c(12.5, 80)),
  dgamma = family(function(shape, rate) built_in("gamma", exp, shape, rate),
                  c(2.5, 3), c(0.001, 0.001), c(0.4, 1), c(300, 2), c(2e5, 10)),
  dgen.gamma = family(function(shape, rate, b) changed(built_in("gamma", exp, shape), function(u) exp(u / 3),
    function(x) (rate * x)^b, function(x) log(b) + b * log(rate) + (b - 1) * log(x)), c(2, 0.5, 3), c(0.7, 2, 0.6)),
  dinvgamma = family(function(shape, scale) changed(built_in("gamma", exp, shape, scale), exp,
    function(x) 1 / x, function(x) -2 * log(x), FALSE), c(3, 2), c(0.5, 0.1)),
  dlnorm = family(function(mu, tau) built_in("lnorm", exp, mu, tau^-0.5), c(1, 0.25)),
  dlogis = family(function(mu, tau) built_in("logis", sinh, mu, 1 / tau), c(2, 0.5)),
  dnchisqr = family(poisson_mixture, c(2, 3), c(0.5, 0.1), c(7, 0), c(4, 2000)),
  dnorm = family(function(mu, tau) built_in("norm", sinh, mu, tau^-0.5), c(0, 1), c(-3, 1e-6)),
  dnt = family(normal_ratio, c(1, 2, 3), c(-2, 1, 0.6), c(45, 1, 4), c(0.5, 4, 200)),
  dpar = family(function(shape, scale) changed(built_in("exp", exp, shape), function(u) scale + exp(u),
    function(x) log(x / scale), function(x) -log(x)), c(2.5, 4)),
  dscaled.gamma = family(half_t_precision, c(2, 1), c(0.3, 5)),
  dt = family(student, c(1, 4, 3), c(0, 1, 0.3), c(0, 2, 1e7)),
  dunif = family(function(a, b) built_in("unif", function(u) a + (b - a) * plogis(u), a, b), c(-2, 5), c(0, 3)),
  dweib = family(function(v, rate) built_in("weibull", function(u) exp(u / 3), v, rate^(-1 / v)), c(2, 0.5), c(0.4, 3)),
  dbern = family(function(p) built_in("binom", up_to(1), 1, p), 0.3, 1e-12),
  dbetabin = family(function(a, b, n) enumerated(0:n, lchoose(n, 0:n) + lbeta(0:n + a, n:0 + b)),
                    c(2, 3, 10), c(0.2, 0.1, 30), c(400, 900, 1000)),
  dbin = family(function(p, n) built_in("binom", up_to(n), n, p), c(0.3, 12), c(0.9, 400), c(1e-7, 1e9), c(0.5, 1e5)),
  dhyper = family(function(n1, n2, m1, psi) {
    x <- max(0, m1 - n2):min(n1, m1)
    enumerated(x, dhyper(x, n1, n2, m1, log = TRUE) + x * log(psi))
  }, c(8, 5, 7, 1), c(30, 60, 25, 0.05), c(3000, 5000, 2500, 2.5)),
  dnegbin = family(function(p, r) built_in("nbinom", whole, r, p), c(0.3, 2.5), c(0.01, 0.05), c(0.999, 1e5)),
  dpois = family(function(mean) built_in("pois", whole, mean), 0.01, 4.5, 60, 1e6))

point_at <- function(law, log_tail, lower) {
  ends <- c(-690, 690)
  for (step in 1:40) {
    middle <- mean(ends)
    tail <- suppressWarnings(law$p(law$to(middle + 1e-9), lower))
    ends[if ((tail < log_tail) == lower) 1 else 2] <- middle
  }
  signif(law$to(ends[2]), 7)
}

numbers <- function(values) {
  text <- ifelse(is.finite(values), sprintf("%.14g", values), ifelse(values < 0, "-1e999", "1e999"))
  paste0("[", paste(text, collapse = ","), "]")
}

record <- function(name, parameters) {
  law <- do.call(families[[name]]$law, as.list(parameters))
  tails <- c(-600, -100, -20, -4, -1)
  points <- sort(unique(c(sapply(tails, point_at, law = law, lower = TRUE),
                          sapply(tails, point_at, law = law, lower = FALSE))))
  rows <- lapply(points, function(x) c(x, law$d(x), law$p(x, TRUE), law$p(x, FALSE)))
  sprintf('{"name":"%s","parameters":%s,"points":[%s]}', name, numbers(parameters),
          paste(sapply(rows, numbers), collapse = ","))
}

lines <- unlist(lapply(names(families), function(name) sapply(families[[name]]$settings, record, name = name)))
cat("[\n", paste(lines, collapse = ",\n"), "\n]\n", sep = "", file = "test/distributions/fixtures/scalar.json")
