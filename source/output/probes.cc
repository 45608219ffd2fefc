#include <embrittle/discretization/places.h>
#include <embrittle/output/postprocessor.h>

#include "discretization/deformation.h"
#include "field_columns.h"

namespace Embrittle {
namespace {

template <int dim>
class Probes : public Postprocessor<dim> {
  static constexpr const char *path = "Output/Probe points";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text(path, "",
                            "Points at which to report the fields, as in '(0.5, 0.2); ...'.");
  }

  explicit Probes(const Problems<dim> &problems) : Postprocessor<dim>(problems) {
    for (const std::string &text : problems.parameters.list(path)) {
      points.push_back(problems.specimen.point(path, text));
      locate(this->discretization, points.back(), path);
    }
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    probe({"concentration", "phase_field", "hydrostatic_stress"}, row);
  }

protected:
  void probe(const std::vector<std::string> &names, Record &row) const {
    if (points.empty())
      return;
    const Discretization<dim> &discretization = this->discretization;
    Fields<dim> &fields = this->problems.fields();
    std::vector<CellNodeVector> on_cells;
    for (const std::string &name : names)
      on_cells.push_back(fields[name].at_cell_nodes());

    for (std::size_t i = 0; i < points.size(); ++i) {
      std::vector<double> values(names.size());
      const auto found = locate(discretization, points[i], path);
      if (found)
        for (std::size_t f = 0; f < names.size(); ++f)
          values[f] =
              std::inner_product(found->shape_values.begin(), found->shape_values.end(),
                                 &on_cells[f][discretization.cell_node_index(found->cell, 0)], 0.0);
      dealii::Utilities::MPI::sum(values, discretization.communicator, values);
      const bool is_distorted = dealii::Utilities::MPI::logical_or(
          found && discretization.deformation &&
              discretization.deformation->has_distorted(found->cell),
          discretization.communicator);
      for (std::size_t f = 0; f < names.size(); ++f)
        row.set("probe" + std::to_string(i + 1) + "_" + names[f],
                is_distorted ? Record::Value() : Record::Value(values[f]), fields[names[f]].unit);
    }
  }

private:
  std::vector<dealii::Point<dim>> points;
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Probes, "probes",
                            "the fields at the Probe points; always on.")

template <int dim>
class FurtherFields : public Probes<dim> {
public:
  using Probes<dim>::Probes;

  void evaluate(Record &row, const Record & /*last_row*/) override {
    std::vector<std::string> names;
    for (const Field<dim> &field : this->problems.fields().all())
      if (field.shown == Shown::fully && field.n_components == 1) {
        set_extremes(row, field);
        names.push_back(field.name);
      }
    if (!names.empty())
      this->probe(names, row);
    if (const auto error = this->problems.elasticity().tangent_error())
      row.set("tangent_error", *error);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Postprocessor, FurtherFields, "further fields",
    "the extremes and the probes of the temperature, and of the fields of plugins; always on.")
} // namespace
} // namespace Embrittle
