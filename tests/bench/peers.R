# Prints "JOB SECONDS": the median time of each fit, within this process. Usage: Rscript peers.R DATA
suppressMessages({library(forecast); library(strucchange)})
folder <- commandArgs(TRUE)[1]

report <- function(job, file, repeats, fit) {
  path <- file.path(folder, file)
  if (!file.exists(path)) return(invisible())
  data <- read.csv(path)
  times <- replicate(repeats, {
    start <- Sys.time()
    suppressWarnings(fit(data))
    as.numeric(Sys.time() - start, units = "secs")
  })
  cat(job, median(times), "\n")
}

monthly <- function(values) ts(values, frequency = 12)
report("structural-airline", "airline.csv", 7, function(d) StructTS(monthly(log(d$passengers)), "BSM"))
report("arima-auto", "airline.csv", 3, function(d) auto.arima(monthly(log(d$passengers))))
report("break", "us-macro.csv", 5, function(d) breakpoints(infl ~ unemp, data = d))
