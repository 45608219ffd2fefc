// An eigenstrain and a residual stress that the case gives as formulas.

#include <embrittle/discretization/places.h>
#include <embrittle/problems/coupled_problem.h>

#include "discretization/cut_cells.h"
#include "discretization/tensor_fields.h"
#include "materials/sharp_cracks.h"
#include "refinement/resolve_values.h"

namespace Embrittle {
namespace {

/// A list `[region] [component]: value; ...`. Without a component, a value holds along each axis.
template <int dim>
class GivenTensor : public CoupledProblem<dim> {
public:
  GivenTensor(const ProblemContext<dim> &context, const std::string &path)
      : CoupledProblem<dim>(context) {
    for (const auto &[key, value] : context.parameters.assignments(path)) {
      const std::size_t blank = key.find_last_of(" \t");
      const int component = find_component(path, key.substr(blank == key.npos ? 0 : blank + 1));
      const std::string region =
          component < 0 ? key : trim(key.substr(0, blank == key.npos ? 0 : blank));
      const PlacedValue<dim> entry = {this->specimen.region_in_use(path, region), value};
      for (int s = 0; s < n_strain_components<dim>; ++s)
        if (component < 0 ? s < 3 : s == component)
          components[s].push_back(entry);
      is_given = is_given || !value.is_zero();
    }
  }

  bool is_active() const override { return is_given; }

protected:
  using Use = typename VaryingInput<dim>::Use;

  PointTensors<dim> at_points(const double time, const Use use = Use::amount) const {
    PointTensors<dim> tensors;
    for (std::size_t s = 0; s < tensors.size(); ++s) {
      tensors[s] = values_at_points(this->discretization,
                                    or_else(this->discretization, 0, components[s]), use, time);
      for (double &value : tensors[s])
        value *= s < 3 ? 1 : M_SQRT2;
    }
    return tensors;
  }

  std::array<std::vector<PlacedValue<dim>>, n_strain_components<dim>> components;

private:
  bool is_given = false;

  /// -1 if the word names none.
  int find_component(const std::string &path, const std::string &word) const {
    for (std::size_t s = 0; s < mandel_indices.size(); ++s) {
      const char first = "xyz"[mandel_indices[s][0]], second = "xyz"[mandel_indices[s][1]];
      if (comparable(word) != std::string{first, second} &&
          comparable(word) != std::string{second, first})
        continue;
      if (s >= components.size())
        this->parameters.fail(path, "a case in two dimensions has no component '" + word +
                                        "'. Use xx, yy, zz or xy.");
      return static_cast<int>(s);
    }
    return -1;
  }
};

template <int dim>
class GivenEigenstrain : public GivenTensor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments(
        "Material/Eigenstrain", "", "", Range::closed(-1, 1), of_space_and_time,
        "A stress-free strain, as in 'inclusion: 1e-3; weld xx: -2e-3'. Without a "
        "component it holds along each axis. xy is the tensor's, half the shear angle; zz is the "
        "hoop component of an axisymmetric case.");
    parameters.allow_field("Material/Eigenstrain", local_temperature);
  }

  explicit GivenEigenstrain(const ProblemContext<dim> &context)
      : GivenTensor<dim>(context, "Material/Eigenstrain") {}

  void setup() override { strain = this->at_points(time); }
  void begin_step(const double new_time, double /*step*/) override {
    time = new_time;
    if (std::any_of(this->components.begin(), this->components.end(), may_change<dim>))
      setup();
  }
  std::optional<PointTensors<dim>> eigenstrain() const override { return strain; }

private:
  double time = 0;
  PointTensors<dim> strain;
};

template <int dim>
class ResidualStress : public GivenTensor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments(
        "Material/Residual stress", "", "MPa", {}, of_space,
        "The stress before any load, as in 'yy: 300 * cos(pi * x); weld zz: 400', with "
        "components as in Eigenstrain.");
    parameters.declare_choice("Material/Residual stress is", {"held", "relaxed"},
                              "'held': the body without its cracks has just that stress, balanced "
                              "or not. 'relaxed': what does not balance is released.");
  }

  explicit ResidualStress(const ProblemContext<dim> &context)
      : GivenTensor<dim>(context, "Material/Residual stress"),
        is_held(this->is_active() &&
                context.parameters.choice("Material/Residual stress is") == "held") {}

  bool holds_initial_stress() const override { return is_held; }

  std::optional<PointTensors<dim>> initial_stress() const override { return stress; }
  /// What is held acts on a sharp crack only as the traction that its faces release.
  void setup() override {
    using Use = typename GivenTensor<dim>::Use;
    stress = this->at_points(0, is_held && has_sharp_cracks(this->parameters) ? Use::on_cracks
                                                                              : Use::amount);
  }

  /// The output averages stresses at the nodes, which must not change the given one.
  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) const override {
    const Discretization<dim> &discretization = this->discretization;
    const double largest = largest_component<dim>(stress, discretization.communicator);
    for (const PointVector &component : stress)
      resolve_values(this->parameters, discretization, component,
                     discretization.recover_at_nodes(component), 0.005 * largest, 2,
                     this->specimen.longest_extent() / (dim == 2 ? 256 : 16), sizes);
  }

private:
  const bool is_held;
  PointTensors<dim> stress;
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, GivenEigenstrain, "eigenstrain", "")
EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, ResidualStress, "residual stress", "")
} // namespace
} // namespace Embrittle
