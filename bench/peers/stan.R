# One chain of Stan, and the cost of its gradient.
suppressMessages(library(rstan))

# The cache also keeps the CPU seconds that compiling took.
compiledStan <- function(program, cache) {
  file <- file.path(cache, paste0("stan-", packageVersion("rstan"), "-", tools::md5sum(program), ".rds"))
  if (file.exists(file)) return(readRDS(file))
  message("… compiling ", basename(program), " into ", cache)
  # Debian's BH package has no headers of its own.
  boost <- if (dir.exists(system.file("include", "boost", package = "BH"))) NULL else "/usr/include"
  seconds <- cpuSeconds(model <- stan_model(program, boost_lib = boost))
  compiled <- list(model = model, seconds = seconds)
  dir.create(cache, recursive = TRUE, showWarnings = FALSE)
  saveRDS(compiled, paste0(file, ".part"))
  file.rename(paste0(file, ".part"), file)
  compiled
}

# The time is by Stan's own clock, which leaves out all that R does before and after.
sampleOnce <- function(program, data, monitor, iterations, seconds, cache, ...) {
  compiled <- compiledStan(program, cache)
  run <- function(count) suppressWarnings(sampling(
    compiled$model, data, pars = monitor, chains = 1, warmup = iterations, iter = iterations + count,
    seed = 1, refresh = 0, save_warmup = FALSE
  ))
  fit <- run(iterations)
  spent <- get_elapsed_time(fit)
  # A run cannot be extended, so one that was too short is made again, and only the second counts.
  if (sum(spent) < seconds) fit <- run(ceiling(iterations * (seconds - spent[, "warmup"]) / spent[, "sample"]))
  list(
    version = stan_version(), compiling = compiled$seconds, cpu = sum(get_elapsed_time(fit)),
    draws = as.matrix(fit, pars = monitor)
  )
}

# Calls the C++ object directly, since grad_log_prob would add R's dispatch to each call.
timeGradient <- function(program, data, position, cache) {
  fit <- suppressMessages(sampling(compiledStan(program, cache)$model, data, chains = 0))
  gradient <- fit@.MISC$stan_fit_instance$grad_log_prob
  calls <- 400
  rounds <- replicate(9, cpuSeconds(for (call in seq_len(calls)) gradient(position, TRUE)))
  list(
    version = stan_version(), microseconds = 1e6 * median(rounds) / calls,
    gradient = as.vector(gradient(position, TRUE))
  )
}
