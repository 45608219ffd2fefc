#pragma once

/// All of the library. Units are N, mm, s, K and wt ppm, unless a comment names another.
namespace Embrittle {

/// The whole command-line program. It starts and ends MPI, so call it once, on all ranks, from
/// `main`. It reports errors itself, and returns the exit status: 0 for success, 1 if the run gave
/// up, 2 for bad input, and 3 if it was stopped early.
int run_program(int argc, char **argv);

} // namespace Embrittle
