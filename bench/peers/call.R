# Rscript call.R SCRIPT FUNCTION FOLDER: the R side of callR.
arguments <- commandArgs(trailingOnly = TRUE)
inFolder <- function(name) file.path(arguments[3], name)

cpuSeconds <- function(work) {
  sum(system.time(work, gcFirst = FALSE)[c("user.self", "sys.self", "user.child", "sys.child")])
}

source(arguments[1])
reply <- do.call(arguments[2], jsonlite::fromJSON(inFolder("request.json")))
if (!is.null(reply[["draws"]])) {
  writeBin(as.vector(reply$draws), inFolder("draws"))
  reply$columns <- I(colnames(reply$draws))
  reply$draws <- NULL
}
jsonlite::write_json(reply, inFolder("reply.json"), auto_unbox = TRUE, digits = NA)
