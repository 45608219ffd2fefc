#pragma once

namespace Embrittle {

/// The whole command-line program, from starting MPI to the exit status that it returns.
int run_program(int argc, char **argv);

} // namespace Embrittle
