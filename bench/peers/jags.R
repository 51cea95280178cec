# One chain of JAGS.
suppressMessages(library(rjags))

# A run that `mayGiveUp` ends if its warm-up would take over 30 s, and gives the rate that independent draws would have.
sampleOnce <- function(program, data, monitor, iterations, seconds, glm, mayGiveUp, ...) {
  if (glm) load.module("glm", quiet = TRUE)
  seed <- list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
  cpu <- cpuSeconds(chain <- jags.model(program, data, seed, n.adapt = 0, quiet = TRUE))
  reply <- list(version = as.character(jags.version()), usesGlm = any(grepl("^glm::", names(list.samplers(chain)))))
  trialLength <- 20
  trial <- cpuSeconds(update(chain, trialLength, progress.bar = "none"))
  foreseen <- trial * iterations / trialLength
  if (mayGiveUp && foreseen > 30) return(c(reply, bestCase = iterations / (cpu + 2 * foreseen)))
  warmUp <- trial + cpuSeconds(update(chain, iterations - trialLength, progress.bar = "none"))
  adapt(chain, 0, end.adaptation = TRUE)
  cpu <- cpu + warmUp
  count <- iterations
  repeat {
    last <- cpuSeconds(traces <- jags.samples(chain, monitor, count, progress.bar = "none"))
    cpu <- cpu + last
    reply$draws <- rbind(reply[["draws"]], do.call(cbind, lapply(traces, function(x) as.matrix(as.mcmc.list(x)))))
    if (cpu >= seconds) break
    count <- ceiling(count * min(10, (1.02 * seconds - cpu) / max(last, 0.001)))
  }
  c(reply, cpu = cpu)
}
