#pragma once

#include <deal.II/base/mpi.h>

#include <functional>
#include <stdexcept>

namespace Embrittle {

/// An error that all ranks throw together, so that the program can go on or end in order. Where
/// only some ranks may meet it, throw it within share_errors().
struct CaseError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The user must change something. The message names the place and the cure.
struct InputError : CaseError {
  using CaseError::CaseError;
};

/// The run cannot go on, though its input is valid.
struct RunError : CaseError {
  using CaseError::CaseError;
};

/// A solve did not converge. A shorter step may.
struct NoConvergence : RunError {
  using RunError::RunError;
};

/// The loads are more than the body can carry, so a step to them has no equilibrium.
struct LimitLoad : NoConvergence {
  LimitLoad() : NoConvergence("the body collapses") {}
};

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the error of
/// the lowest such rank. InputError and NoConvergence keep their types, and any other
/// std::exception becomes a RunError. Collective.
void share_errors(MPI_Comm communicator, const std::function<void()> &work);

/// As share_errors(), with `work` run on the first rank alone. Collective.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

} // namespace Embrittle
