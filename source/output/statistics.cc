#include "statistics.h"

#include <embrittle/base/errors.h>

namespace Embrittle {

template <int dim>
void Statistics<dim>::declare_parameters(Parameters &parameters) {
  Registry<Postprocessor<dim>>::declare_list(parameters, "Output/Postprocessors", "",
                                             "Further columns of statistics.csv.");
}

template <int dim>
Statistics<dim>::Statistics(const Problems<dim> &problems) : problems(problems) {
  for (const char *name : {"totals", "probes", "specimen", "hydrogen", "tip opening",
                           "resistance curve", "tensile test", "fatigue readings",
                           "growth readings", "design life", "given loads", "hydrogen tests"})
    postprocessors.push_back(Registry<Postprocessor<dim>>::create(name, problems));
  for (auto &listed : Registry<Postprocessor<dim>>::create_listed(
           problems.parameters, "Output/Postprocessors", problems))
    postprocessors.push_back(std::move(listed));
  // Last, since the others may have fields of their own to bring up to date.
  postprocessors.push_back(Registry<Postprocessor<dim>>::create("further fields", problems));
}

template <int dim>
void Statistics<dim>::attach(State<dim> &state) {
  for (const auto &postprocessor : postprocessors) {
    postprocessor->rows_so_far = &history;
    postprocessor->attach(state, problems.fields());
  }
}

template <int dim>
Record Statistics<dim>::make_row(const unsigned int step, const double time,
                                 const unsigned int n_iterations, const Record &last_row) {
  Record row{{{"step", static_cast<double>(step)}}};
  row.set("time", time, "s");
  row.set("displacement", problems.elasticity().mean_displacement(), "mm");
  row.set("force", problems.elasticity().force(), problems.specimen.unit_of_total("N"));
  postprocessors.front()->evaluate(row, last_row);
  row.set("cells", static_cast<double>(problems.specimen.mesh.n_global_active_cells()));
  row.set("dofs", static_cast<double>(problems.n_dofs()));
  row.set("iterations", static_cast<double>(n_iterations));
  for (std::size_t i = 1; i < postprocessors.size(); ++i)
    postprocessors[i]->evaluate(row, last_row);
  // No rank may write the row while another has failed to make it.
  MPI_Barrier(problems.specimen.communicator);
  for (const auto &[name, value] : row.entries)
    if (const double *entry = std::get_if<double>(&value);
        entry != nullptr && !std::isfinite(*entry))
      throw RunError("At t = " + format_number(time) + ", " + name +
                     " is not finite. Check the units of the loads and of the material.");
  return row;
}

template <int dim>
void Statistics<dim>::summarise(Record &summary) const {
  namespace Utilities = dealii::Utilities;
  for (const auto &postprocessor : postprocessors)
    postprocessor->summarise(summary);
  MPI_Comm communicator = problems.specimen.communicator;
  const auto &krylov = problems.elasticity().solver_statistics();
  summary.set("krylov_iterations", static_cast<double>(krylov.n_iterations));
  summary.set("krylov_per_decade",
              krylov.decades > 0 ? krylov.n_rated_iterations / krylov.decades : 0);
  summary.set("multigrid_setups", static_cast<double>(krylov.n_setups));
  summary.set("coarsest_unknowns", static_cast<double>(krylov.coarsest_size));
  const auto cells = Utilities::MPI::min_max_avg(problems.discretization.n_cells(), communicator);
  summary.set("cell_imbalance", cells.max / cells.avg);
  Utilities::System::MemoryStats memory{};
  Utilities::System::get_memory_stats(memory);
  summary.set("peak_memory_mb", Utilities::MPI::sum(memory.VmHWM * 1.024e-3, communicator), "MB");
}

template <int dim>
void Statistics<dim>::finish(const OutputDirectory &directory, Record &summary) const {
  for (const auto &postprocessor : postprocessors)
    postprocessor->finish(directory, summary);
}

template <int dim>
void Statistics<dim>::visit_numbers(const NumberVisitor &visit) {
  for (const auto &postprocessor : postprocessors)
    postprocessor->visit_numbers(visit);
}

template <int dim>
std::vector<std::string> Statistics<dim>::files() const {
  std::vector<std::string> names = {"statistics.csv"};
  for (const auto &postprocessor : postprocessors)
    for (const std::string &name : postprocessor->files())
      names.push_back(name);
  return names;
}

template class Statistics<2>;
template class Statistics<3>;
} // namespace Embrittle
