#pragma once

#include <embrittle/discretization/state.h>

namespace Embrittle {

/// What a diffusing field stores if its capacity depends on the field itself: the integral of that
/// capacity. Steps and meshes conserve it, and so the latent heat in a peak of any width.
template <int dim>
class Enthalpy {
public:
  /// Whether the capacity uses the field `name`, and no other.
  static bool is_needed(const std::vector<PlacedValue<dim>> &capacity, const std::string &name);

  Enthalpy(const Discretization<dim> &discretization, State<dim> &state, const std::string &name,
           const std::vector<PlacedValue<dim>> &capacity);

  /// On each new mesh, with the field of the last accepted step and of the one before. Collective.
  void setup(const NodalVector &accepted_field, const NodalVector &older_field, bool has_started);

  /// Brings it to these values of the field. Then gives, at the nodes and not condensed, the
  /// `gain` beyond the backward formula's `extrapolation`, and its derivative. Throws InputError.
  /// Collective.
  void follow(const NodalVector &field, double extrapolation, NodalVector &gain,
              NodalVector &slope);

  /// Shortens a complete `correction` of the field wherever it would store more than the slope
  /// foresaw, so that no node leaps over a peak. Collective.
  void restrain(NodalVector &correction) const;

  /// After follow() with the field that is accepted.
  void accept_step();

private:
  /// A node, with one of the formulas around it.
  struct Sample {
    unsigned int node;
    const Expression *formula;
    double value = 0, amount = 0, capacity = 0; ///< of the field, and per volume there
  };

  const Discretization<dim> &discretization;
  const std::vector<PlacedValue<dim>> &capacity;
  std::vector<Sample> samples;
  std::vector<unsigned int> sample_of_cell_node;
  CellNodeVector accepted, older;
  /// The same at the points, where a change of mesh keeps integrals and limits no value.
  PointVector moving_accepted, moving_older;
  double origin = infinity; ///< the value of the field at which nothing is stored

  double capacity_at(const Sample &sample, double value) const;
  double integrate(const Sample &sample, double from, double to) const;
  /// Sets the samples anew, from the origin.
  void start_at(const NodalVector &field);
  CellNodeVector amounts() const;
};

} // namespace Embrittle
