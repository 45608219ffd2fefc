#pragma once

#include <embrittle/problems/coupled_problem.h>

namespace Embrittle {

template <int dim>
class Enthalpy;
template <int dim>
struct Anisotropy;
template <int dim>
class FieldErrors;

/// A coupled problem for a scalar u that obeys
///
///     capacity du/dt = div(conductivity grad u) + source - decay u
///
/// It solves that, sets its steps and its cells by estimates of their errors, keeps it across
/// checkpoints, and offers it as a field. Heat conduction is one. Derive from it, and override the
/// effects of CoupledProblem, or adjust(). Cracks do not hinder the flux unless adjust() says so.
///
/// The functions of Problem and CoupledProblem are collective. An override of setup(), check(),
/// begin_step(), solve(), accept_step() or reject_step() must call the one here.
template <int dim>
class DiffusingField : public CoupledProblem<dim> {
public:
  /// By region or by place. Formulas may use t, and any field that their parameter allows.
  using Values = std::vector<PlacedValue<dim>>;

  /// What the case gives. An empty list is a capacity of 1, and otherwise nothing.
  struct Equation {
    Values initial;      ///< by region, at t = 0; its formulas may use no field
    Values capacity;     ///< by region
    Values conductivity; ///< by region. Without it, the problem is not active
    Values source;       ///< by region, and 0 elsewhere
    Values prescribed;   ///< by place; these win over the two kinds below, which add up
    Values inflow;       ///< by boundary, per area and time
    Values transfer;     ///< by boundary: h, for an inflow of h (ambient - u)
    Values ambient;      ///< one for each entry of `transfer`
  };

  /// Declares "Diffusivity", "Initial value", "Source", "Boundary value" and "Boundary inflow" in a
  /// section, for a field with this unit. Call it in `declare_parameters()`. Not collective.
  static void declare_section(Parameters &parameters, const std::string &section,
                              const std::string &unit);
  /// For the field `name`, from a section of declare_section(). Throws InputError if that has
  /// values but no "Diffusivity". Not collective.
  DiffusingField(const ProblemContext<dim> &context, const std::string &name,
                 const std::string &section);
  /// For the field `name`, from parameters of your own. If active, it offers the fields NAME and
  /// initial_NAME, and throws InputError if a name is taken. Not collective.
  DiffusingField(const ProblemContext<dim> &context, const std::string &name, Equation equation);

  /// Whether the equation has a conductivity. Not collective.
  bool is_active() const override { return !equation.conductivity.empty(); }
  /// Stage::iterated, which is right whatever the coefficients depend on. Not collective.
  Stage stage() const override { return Stage::iterated; }
  /// Finds the conditions on the new mesh. Until a step is accepted, it also sets the initial
  /// values.
  void setup() override;
  void check() const override;
  /// Evaluates the coefficients. Throws InputError if one is out of range.
  void begin_step(double time, double step) override;
  /// One linear solve, or if `accuracy` is final, as many as it takes. A step of length 0 changes
  /// nothing. Throws NoConvergence, and InputError as begin_step() does.
  double solve(typename CoupledProblem<dim>::Accuracy accuracy) override;
  void accept_step() override;
  void reject_step() override;
  /// From how far the field departs from the extrapolation of the last step, and "Time/Precision".
  double wanted_step() const override;
  /// From the gap between the gradient and a smoothed copy, on every occasion.
  void limit_sizes(Occasion occasion, std::vector<double> &sizes) const override;

  /// The field at the Gauss points. Not collective.
  PointVector at_points() const;
  /// Its smallest and its largest value. Collective.
  std::pair<double, double> range() const {
    return range_of(field, this->discretization.communicator);
  }
  NodalVector field; ///< complete, at the end of the current step

protected:
  /// Of the equation, at the Gauss points.
  struct Coefficients {
    PointVector capacity;     ///< positive
    PointVector conductivity; ///< positive
    PointVector source;       ///< per volume and time
    PointVector decay;        ///< not negative; 0 unless adjusted
  };

  /// May change the case's coefficients, by this field or others. It gets them afresh in
  /// begin_step() and before each linear solve, and so must change nothing else. It is called on
  /// all ranks, and may communicate.
  virtual void adjust([[maybe_unused]] Coefficients &coefficients) const {}

  const Equation equation; ///< as the case gives it

private:
  const std::string name;
  const SurfaceIntegrator<dim> surface;
  PrescribedValues<dim> prescribed;
  std::vector<std::vector<bool>> inflow_faces, transfer_faces;
  Coefficients given, coefficients;
  std::shared_ptr<Enthalpy<dim>> enthalpy; ///< if the capacity depends on the field
  bool is_new_mesh = true;                 ///< and has no coefficients yet
  NodalVector accepted, older, residual, correction;
  double least_capacity = infinity;
  NodalVector storage; ///< the derivative of what each node stores
  double time = 0, step = 0, last_step = 0;
  std::shared_ptr<FieldErrors<dim>> errors;
  std::shared_ptr<Anisotropy<dim>> anisotropy; ///< of the deformed body, if strains are finite

  void read_coefficients(bool is_new_time);
  /// Adds what enters through the surface to the residual, and its fall with u to the matrix.
  void add_surface_terms();
  NodalVector surface_inflow() const;
  /// What each node stores beyond the `extrapolation`, and its derivative by the field there.
  void find_storage(double extrapolation, NodalVector &gain, NodalVector &slope);
  void update_system();
  /// The length of a step in which the body changes its shape little enough. Collective.
  double step_for_shape() const;
  /// The largest change of a node by the `correction`, or that which its heat would make elsewhere.
  double size_of_correction();
};

} // namespace Embrittle
