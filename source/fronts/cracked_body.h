#pragma once

#include <embrittle/materials/growth_law.h>

#include "discretization/slits.h"
#include "front_integrals.h"
#include "geometry/drawn_cracks.h"
#include "geometry/slit_tips.h"
#include "geometry/varying_input.h"

namespace Embrittle {

/// Has the mesh carry the sharp cracks of a case, in place of a phase field.
template <int dim>
class CrackedBody : public CoupledProblem<dim> {
public:
  /// It is active if `wants` says so, for the reason that the parameter `path` gives.
  CrackedBody(const ProblemContext<dim> &context, const bool wants, const std::string &path)
      : CoupledProblem<dim>(context) {
    if (!wants)
      return;
    const Parameters &parameters = context.parameters;
    for (const char *other : {"Fracture/Initial damage", "Fracture/Boundary phase field"})
      if (!parameters.text(other).empty())
        parameters.fail(other, "it needs a phase field, and " + path +
                                   " takes sharp cracks. Draw them in Fracture/Cracks.");
    const SlitTips<dim> tips(this->specimen);
    for (const auto &[cell, face] : context.discretization.boundary_faces)
      if (tips.distance(context.discretization.cells[cell], face) == 0)
        parameters.fail("Geometry/Symmetry planes",
                        "a sharp crack cannot end within a face of the mesh. List the whole plane, "
                        "and draw the crack on it in Fracture/Cracks.");
    cells.emplace(parameters);
    cracks = find_sharp_cracks(parameters, this->specimen);
    if (cracks->front.points.empty())
      parameters.fail(
          path,
          "the body has no crack. Choose a specimen that has one, or draw one in Fracture/Cracks.");
    this->specimen.varying_inputs().cells_on_cracks = [this] { return cells_on_cracks(); };
  }

  bool is_active() const override { return cracks != nullptr; }
  void meet(Problems<dim> &all) override { problems = &all; }
  bool plan_step(double /*time*/) override { return true; }
  double planned_size(const typename Discretization<dim>::Cell &cell) const override {
    return cells->size_for(*cracks, cell);
  }
  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) const override {
    // Only a part of a large cell needs its smallest size, so it asks for one split at a time.
    const Discretization<dim> &discretization = this->discretization;
    for (std::size_t c = 0; c < sizes.size(); ++c)
      sizes[c] = std::min(sizes[c], std::max(planned_size(discretization.cells[c]),
                                             discretization.cell_sizes[c] / 2));
  }
  void begin_step(double /*time*/, double /*step*/) override {
    problems->phase_field().sever(cells->severed_shares(*cracks, this->discretization));
  }

  /// On the present mesh. Collective.
  FrontIntegrals<dim> integrals() const { return {*problems, cracks->front, *cells}; }

  typename SharpCracks<dim>::Pointer cracks; ///< as the current step has them

protected:
  Problems<dim> *problems = nullptr;
  std::optional<FrontCells<dim>> cells;

private:
  std::vector<bool> cells_on_cracks() const {
    const Discretization<dim> &discretization = this->discretization;
    std::vector<bool> marks;
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      marks.push_back(cracks->may_touch(discretization.cells[c]->center(),
                                        discretization.cells[c]->diameter() / 2));
    const std::vector<bool> is_slit = Slits<dim>(discretization).faces();
    for (std::size_t f = 0; f < is_slit.size(); ++f)
      if (is_slit[f])
        marks[discretization.boundary_faces[f].cell] = true;
    return marks;
  }
};

/// The active problem of that class; null if there is none.
template <typename Wanted, int dim>
Wanted *find_coupled(const Problems<dim> &problems) {
  for (const auto &coupled : problems.coupled)
    if (auto *found = dynamic_cast<Wanted *>(coupled.problem.get()))
      return found;
  return nullptr;
}

} // namespace Embrittle
