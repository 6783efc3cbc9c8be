# Solves the periods-by-assets matrix of doubles in a file, and prints the processor seconds that
# each solve took, then the weights.
arguments <- commandArgs(trailingOnly = TRUE)
size <- as.integer(arguments[2:3])
relatives <- matrix(readBin(arguments[1], "double", prod(size)), size[1], size[2], byrow = TRUE)
for (run in seq_len(as.integer(arguments[4]))) {
  start <- proc.time()
  fit <- mixsqp::mixsqp(relatives, control = list(tol.svd = 0, verbose = FALSE))
  cat(sum((proc.time() - start)[c("user.self", "sys.self")]), "")
}
cat("\n", format(fit$x, digits = 17), "\n")
