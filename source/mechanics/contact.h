#pragma once

#include "crack_closure.h"
#include "slit_contact.h"
#include "stress_update.h"

namespace Embrittle {

/// Keeps the faces of slits and cracks from passing through each other. It is off until a solve
/// finds an overlap. All functions but is_on() and is_crack_shut() are collective.
template <int dim>
class Contact {
public:
  static void declare_parameters(Parameters &parameters);
  Contact(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
          const StrainMeasure<dim> &strain, StressUpdate<dim> &stresses, LinearSystem<dim> &system);

  /// Call whenever the mesh has changed.
  void setup();
  void begin_step();
  /// After a step: turns off what bears nothing.
  void release();

  bool is_crack_shut() const { return closure && closure->is_on != 0; }
  bool is_on() const { return is_crack_shut() || is_slit_shut(); }
  /// Turns contact on where faces overlap, and returns whether it did.
  bool find(const PointVector &degradation);
  /// For a displacement that is set anew. If `is_likely`, the next solve starts with contact
  /// wherever that shows it.
  void start_over(bool is_likely);

  /// After StressUpdate::update(): adds its part, and sums up the elastic energy.
  void add_response(const PointVector &degradation, bool with_tangent);
  /// Those of the slits, without condensing them.
  void add_forces(NodalVector &forces) const;

  /// Returns a function that brings back the present state, once the displacement is back.
  std::function<void()> save();

  std::optional<CrackClosure<dim>> closure;

private:
  Elasticity<dim> &elasticity;
  const Discretization<dim> &discretization;
  const StrainMeasure<dim> &strain;
  StressUpdate<dim> &stresses;
  LinearSystem<dim> &system;
  std::optional<SlitContact<dim>> slits;
  std::optional<PointTensors<dim>> plastic_strain; ///< accepted, while a crack can shut
  bool looks_for_shut_cells = false;               ///< before the next solve

  bool is_slit_shut() const { return slits && slits->is_on != 0; }
  bool find_shut_cells(const PointVector &degradation);
  MandelVector<dim> elastic_strain_at(std::size_t point) const;
};

} // namespace Embrittle
