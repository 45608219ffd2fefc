#pragma once

#include <embrittle/input/parameters.h>

#include <mpi.h>

// A run goes on with the defaults that it began with, which its checkpoints name by a number.

namespace Embrittle {

/// The key of that number. A checkpoint without it has the first set.
constexpr const char *set_of_defaults_key = "set of defaults";

/// That of the run or the study in a directory; the newest if it has no checkpoint. Collective.
unsigned int set_of_defaults_in(const std::filesystem::path &directory, MPI_Comm communicator);

/// Call before any value is set.
void use_set_of_defaults(unsigned int number, Parameters &parameters);

/// A case may name a whole model, though only a part of it applies. This keeps that from drawing
/// warnings, and has parameters.prm name the model too.
void read_model_choices(const Parameters &parameters);

} // namespace Embrittle
