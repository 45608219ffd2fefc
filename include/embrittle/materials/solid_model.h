#pragma once

#include <embrittle/materials/damaged_solid.h>

namespace Embrittle {

/// The stress at a point, from its strain and its state. Chosen, by region, in "Material/Model".
///
/// In its constructor, a model names what it remembers and what it needs to know, and gets a handle
/// for each. The program keeps that state through accepted and rejected steps, changes of mesh and
/// checkpoints, and shows it as fields. It also sees to plane stress. No function here is
/// collective, and none may communicate.
template <int dim>
class SolidModel : public Plugin<Parameters> {
public:
  /// The handle of a number in the state.
  struct Scalar {
    std::size_t index; ///< among the scalars
  };
  /// The handle of a symmetric tensor in the state.
  struct Tensor {
    std::size_t index; ///< among the tensors
  };
  /// The handle of a parameter or a field that the model reads.
  struct Property {
    std::size_t index; ///< among the properties
  };

  /// What one point remembers. Index it with the handles.
  struct PointState {
    std::vector<double> scalars;            ///< by handle
    std::vector<MandelVector<dim>> tensors; ///< by handle

    /// A number.
    double &operator[](const Scalar handle) { return scalars.at(handle.index); }
    /// A number.
    double operator[](const Scalar handle) const { return scalars.at(handle.index); }
    /// A tensor.
    MandelVector<dim> &operator[](const Tensor handle) { return tensors.at(handle.index); }
    /// A tensor.
    const MandelVector<dim> &operator[](const Tensor handle) const {
      return tensors.at(handle.index);
    }
  };

  /// A point at the end of the current step. Later releases may add members.
  struct Input {
    MandelVector<dim> strain;       ///< less all eigenstrains, with its out-of-plane part
    double degradation = 1;         ///< g(phi), with the residual stiffness
    LameConstants elastic = {0, 0}; ///< from the case's Young modulus and Poisson ratio
    double temperature = 300;       ///< in K
    double concentration = 0;       ///< of hydrogen in the lattice, in wt ppm
    double time = 0;                ///< in s
    double step = 0;                ///< its length, which is 0 at t = 0 and while loads jump
    dealii::Point<dim> position;    ///< in mm
    PointState state;               ///< of the last accepted step
    std::vector<double> properties; ///< by handle
    bool needs_tangent = true;      ///< if not, the model may skip it
    bool needs_step_error = false;  ///< likewise

    /// The value here of a parameter or a field.
    double operator[](const Property handle) const { return properties.at(handle.index); }
  };

  /// The model's answer. It comes as zeros, with a copy of the old state.
  struct Output {
    MandelVector<dim> stress; ///< degraded, in MPa
    /// The derivative of `stress` by the strain. The solver takes its symmetric part, and stiffens
    /// that if it is not definite. Either slows Newton's method.
    MandelMatrix<dim> tangent;
    double stored_energy = 0; ///< degraded, per volume; for `elastic_energy` and the J integral
    /// Not degraded. The crack is driven by its present value, or by the largest so far under
    /// "Fracture/Irreversibility = history".
    double driving_energy = 0;
    double driving_work = 0; ///< is added to that, as a share of the plastic work would be
    PointState state;        ///< counts only if the step is accepted
    /// Since t = 0, degraded, per volume. It counts only if the model is_plastic().
    double plastic_work = 0;
    /// About how far the length of the step has put `stress` off, in MPa. Likewise.
    double step_error = 0;
  };

  /// Sets `output`, which must depend on nothing but `input`: a step calls this many times. With a
  /// `step` of 0 and the strain at which a state was accepted, it must give that state again. Throw
  /// NoConvergence to have the step retried at a shorter length.
  virtual void respond(const Input &input, Output &output) const = 0;

  /// A new mesh gets each component of the state by itself, within the range of its old cell. This
  /// restores what ties them together, such as a zero trace. It must leave a valid state as it is.
  /// `input` has no strain or damage, and `state` comes as a copy of `input.state`.
  virtual void make_admissible([[maybe_unused]] const Input &input,
                               [[maybe_unused]] PointState &state) const {}

  /// Whether the model's stress and `driving_energy` follow "Fracture/Split" and "Fracture/Model".
  /// If not, it must degrade all of its stress. It then takes only 'tension', which scales its
  /// `driving_energy`, and 'none'. The cohesive model is driven by the largest principal value of
  /// the stress over the degradation.
  virtual bool follows_split() const { return false; }

  /// Whether the model flows at constant volume. The program then keeps the elements from locking,
  /// adapts the steps and the mesh to the flow, and looks for collapse. The state is interpolated
  /// to a new mesh without limits. In a step, the stress must be the derivative of `stored_energy`
  /// plus `plastic_work`, and that sum must be convex.
  virtual bool is_plastic() const { return false; }

  /// For the library: whether the model is IsotropicSolid and nothing more, for which there are
  /// faster loops.
  virtual bool is_hookean() const { return false; }

  /// An input with the initial state, and with zeros for the properties.
  Input initial_input() const;
  /// Calls respond() with an `output` made ready for it.
  void evaluate(const Input &input, Output &output) const;

  /// Where a property comes from.
  struct PropertySource {
    std::string name;                    ///< the path of a parameter, or the name of a field
    bool is_field;                       ///< which of the two
    std::vector<Assignment> values = {}; ///< from read_values()
  };
  std::vector<std::string> scalar_names;        ///< by handle
  std::vector<std::string> tensor_names;        ///< by handle
  std::vector<PropertySource> property_sources; ///< by handle

protected:
  /// Adds a number to the state, and a field of that name. Models share the names that they have
  /// in common, each in its own regions. A name that starts with '_' is in no output.
  Scalar add_scalar(const std::string &name, double initial_value = 0);
  /// Adds a tensor that starts at zero, and the fields NAME_xx, NAME_xy and so on.
  Tensor add_tensor(const std::string &name);
  /// Asks for a parameter from Parameters::declare_assignments(). It may differ by region, and need
  /// have a value only where this model is used.
  Property read_parameter(const std::string &path);
  /// As read_parameter(), for values by region that the model has made from the parameter, such as
  /// the numbers of choices.
  Property read_values(const std::string &path, const std::vector<Assignment> &values);
  /// Asks for one of the Fields.
  Property read_field(const std::string &name);

private:
  std::vector<double> initial_scalars;
};

/// The model 'elastic': Hooke's law, with the case's split and form. A model with an inelastic
/// strain can derive from it, and hand it the elastic part.
template <int dim>
class IsotropicSolid : public SolidModel<dim> {
public:
  /// Reads the split and the form.
  explicit IsotropicSolid(const Parameters &parameters);

  /// Sets the stress, the tangent and the energies from `input.strain`.
  void respond(const typename SolidModel<dim>::Input &input,
               typename SolidModel<dim>::Output &output) const override {
    respond_to(input.strain, input, output);
  }
  /// True.
  bool follows_split() const override { return true; }

protected:
  /// As respond(), with another strain.
  void respond_to(MandelVector<dim> elastic_strain, const typename SolidModel<dim>::Input &input,
                  typename SolidModel<dim>::Output &output) const;

private:
  const DamagedSolid<dim> solid;
};

/// How far a model's tangent is from finite differences of its stress, as a share of the largest
/// entry. A right one gives under 1e-6. At a kink, the slope of either side counts as right.
/// "Material/Check tangent" does this throughout a run. Not collective.
template <int dim>
double tangent_error(const SolidModel<dim> &model, const typename SolidModel<dim>::Input &input);

} // namespace Embrittle
