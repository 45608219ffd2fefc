#include "solid_regions.h"

#include <embrittle/discretization/places.h>
#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/principal_axes.h>

#include "discretization/local_formulas.h"
#include "discretization/tensor_fields.h"
#include "definite_part.h"
#include "materials/plane_stress.h"
#include "materials/principal_stress.h"
#include "materials/tension_split.h"
#include "solid_errors.templates.h"

#include <deal.II/lac/full_matrix.h>

namespace Embrittle {
namespace {
const std::string solid_model_path = "Material/Model";

template <int dim>
void respond_elastically(const typename SolidModel<dim>::Input &input,
                         typename SolidModel<dim>::Output &output) {
  const double g = input.degradation;
  ElasticResponse<dim> response;
  isotropic_response(input.strain, {g * input.elastic.lambda, g * input.elastic.mu}, true,
                     response);
  output = {response.stress, response.tangent, response.energy, 0, 0, input.state};
}
} // namespace

template <int dim>
void SolidRegions<dim>::declare_parameters(Parameters &parameters) {
  Registry<Model>::declare_list(parameters, solid_model_path, "elastic",
                                "The law of the stress. May differ by region, as in 'elastic; "
                                "weld: mine', with a plugin's law.");
  parameters.declare_choice("Material/Check tangent", {"false", "true"},
                            "Whether each step compares the Model's tangent with finite "
                            "differences. The difference goes to the column tangent_error.");
}

template <int dim>
bool SolidRegions<dim>::are_needed(const Parameters &parameters) {
  const auto entries = parameters.list(solid_model_path);
  if (entries.empty())
    parameters.fail_as_missing(solid_model_path);
  const auto [region, name] = split_assignment(entries[0]);
  const auto first = Registry<Model>::create_named(parameters, solid_model_path, name, parameters);
  const Model &model = *first;
  return entries.size() > 1 || !region.empty() || typeid(model) != typeid(IsotropicSolid<dim>) ||
         parameters.choice("Material/Check tangent") == "true";
}

template <int dim>
SolidRegions<dim>::SolidRegions(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
                                const bool has_tension_split)
    : parameters(context.parameters), discretization(context.discretization),
      elasticity(elasticity), has_tension_split(has_tension_split) {
  const Specimen<dim> &specimen = discretization.specimen;
  for (const std::string &entry : parameters.list(solid_model_path)) {
    const auto [place, name] = split_assignment(entry);
    std::size_t number = 0;
    while (number < regions.size() && comparable(regions[number].name) != comparable(name))
      ++number;
    if (number == regions.size())
      regions.push_back(
          {name, Registry<Model>::create_named(parameters, solid_model_path, name, parameters)});
    model_by_region.push_back(
        {specimen.region_in_use(solid_model_path, place), Expression(number)});
  }

  const bool breaks = can_break(parameters);
  is_driven_by_principal_stress =
      breaks && Registry<CrackModel>::create(parameters.choice("Fracture/Model"), parameters)
                    ->is_driven_by_principal_stress();
  for (Region &region : regions) {
    if (breaks && !region.model->follows_split() && !has_tension_split &&
        parameters.choice("Fracture/Split") != "none")
      parameters.fail("Fracture/Split", "the Material/Model '" + region.name +
                                            "' cannot take this split. Set 'tension' or 'none'.");
    for (const auto &source : region.model->property_sources) {
      auto &values = region.parameter_values.emplace_back();
      for (const auto &[place, value] : source.values)
        values.push_back({specimen.region_in_use(source.name, place), value});
      if (!source.is_field && values.empty())
        values = required_by_region(parameters, specimen, source.name);
    }
    is_plastic = is_plastic || region.model->is_plastic();
    add_state(context, region);
  }
  has_potential = is_plastic && std::all_of(regions.begin(), regions.end(), [](const Region &r) {
                    const Model &model = *r.model;
                    return model.is_plastic() || typeid(model) == typeid(IsotropicSolid<dim>);
                  });
  if (!accepted_state.empty()) {
    context.state.add("relaxation rate", State<dim>::Kind::history, accepted_relaxation_rate);
    context.state.add("largest stress norm", largest_stress_norm);
    if (has_tension_split)
      tensile_work.emplace(context.state);
  }
  if (parameters.choice("Material/Check tangent") == "true")
    largest_tangent_error = 0;
}

template <int dim>
void SolidRegions<dim>::add_state(const ProblemContext<dim> &context, Region &region) {
  using Kind = typename State<dim>::Kind;
  // Returns whether to offer it as a field.
  const auto add = [&](const std::string &name) {
    const bool is_new = accepted_state.count(name) == 0;
    if (std::count(region.accepted.begin(), region.accepted.end(), &accepted_state[name]) > 0)
      parameters.fail(solid_model_path,
                      "'" + region.name + "' adds '" + name + "' to its state twice. Rename one.");
    region.accepted.push_back(&accepted_state[name]);
    region.trial.push_back(&trial.state[name]);
    if (is_new)
      context.state.add(name, region.model->is_plastic() ? Kind::strain : Kind::history,
                        accepted_state[name]);
    return is_new && name[0] != '_';
  };
  for (const std::string &name : region.model->scalar_names)
    if (add(name))
      context.fields.offer(name, Layout::points, trial.state[name]);
  for (const std::string &name : region.model->tensor_names)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      if (add(name + "_" + component_name(s)))
        offer_component(context.fields, name, s, *region.trial.back());
}

template <int dim>
void SolidRegions<dim>::setup() {
  for (Region &region : regions)
    region.points.clear();
  const auto numbers = formulas_by_cell(discretization, model_by_region);
  for (std::size_t p = 0; p < discretization.n_points(); ++p)
    regions[static_cast<std::size_t>(numbers[discretization.cell_of_point(p)]->at_time(0))]
        .points.push_back(p);
  for (PointVector &component : trial.strain)
    component.assign(discretization.n_points(), 0);
  trial.degradation.assign(discretization.n_points(), 1);
  check_properties();
  is_new_mesh = true;
  reject_step();
}

template <int dim>
void SolidRegions<dim>::check_properties() const {
  for (const Region &region : regions)
    for (const auto &values : region.parameter_values) {
      if (values.empty())
        continue;
      const auto padded = or_else(discretization, 0, values);
      const auto formulas = formulas_by_cell(discretization, padded);
      const auto lacks_value = [&](const std::size_t p) {
        return formulas[discretization.cell_of_point(p)] == &padded[0].value;
      };
      if (dealii::Utilities::MPI::logical_or(
              std::any_of(region.points.begin(), region.points.end(), lacks_value),
              discretization.communicator))
        parameters.fail(values[0].place.parameter,
                        "some cells of the model '" + region.name + "' have no value. Put one " +
                            "for the rest first, as in '2.7; weld: 1.8'.");
    }
}

template <int dim>
void SolidRegions<dim>::initialise() {
  for (auto &entry : accepted_state)
    std::fill(entry.second.begin(), entry.second.end(), 0.0);
  for (const Region &region : regions) {
    const typename Model::PointState state = region.model->initial_input().state;
    for (const std::size_t p : region.points)
      store(state, region.accepted, p);
  }
  reject_step();
}

template <int dim>
void SolidRegions<dim>::read_properties(const bool at_start) {
  Fields<dim> &fields = discretization.fields();
  temperature = fields[at_start ? "initial_temperature" : "temperature"].at_points();
  concentration = fields["concentration"].at_points();
  for (double &value : concentration)
    value = std::max(value, 0.0);
  for (Region &region : regions) {
    region.properties.resize(region.parameter_values.size());
    for (std::size_t k = 0; k < region.properties.size(); ++k) {
      auto values = region.parameter_values[k];
      if (values.empty()) {
        region.properties[k] = fields[region.model->property_sources[k].name].at_points();
      } else if (is_new_mesh || may_change(values)) {
        // The first entry stands in for the cells of other models.
        values.insert(values.begin(), everywhere(discretization, values[0].value)[0]);
        region.properties[k] = at_start ? initial_values_at_points(discretization, values)
                                        : values_at_points(discretization, values, time);
      }
    }
  }
}

template <int dim>
void SolidRegions<dim>::read_inputs() {
  read_properties(false);
  if (std::exchange(is_new_mesh, false))
    make_admissible();
}

template <int dim>
void SolidRegions<dim>::begin_step(const double new_time, const double new_step) {
  time = new_time;
  step = new_step;
  relaxation_rate.assign(accepted_relaxation_rate.size(), 0);
}

template <int dim>
template <typename Work>
void SolidRegions<dim>::for_each_point(const Work &work) {
  share_errors(discretization.communicator, [&] {
    for (const Region &region : regions) {
      typename Model::Input input = region.model->initial_input();
      for (const std::size_t p : region.points) {
        input.strain = tensor_at(trial.strain, p);
        input.degradation = trial.degradation[p];
        input.elastic = {elasticity.lambda[p], elasticity.mu[p]};
        input.temperature = temperature[p];
        input.concentration = concentration[p];
        input.time = time;
        input.step = step;
        input.position = discretization.points[p];
        for (std::size_t k = 0; k < input.properties.size(); ++k)
          input.properties[k] = region.properties[k][p];
        auto vector = region.accepted.begin();
        for (double &scalar : input.state.scalars)
          scalar = (**vector++)[p];
        for (MandelVector<dim> &tensor : input.state.tensors)
          for (int s = 0; s < n_strain_components<dim>; ++s)
            tensor[s] = (**vector++)[p];
        work(region, p, input);
      }
    }
  });
}

template <int dim>
void SolidRegions<dim>::store(const typename Model::PointState &state,
                              const std::vector<PointVector *> &vectors, const std::size_t p) {
  AssertDimension(state.scalars.size() + n_strain_components<dim> * state.tensors.size(),
                  vectors.size());
  auto vector = vectors.begin();
  for (const double scalar : state.scalars)
    (**vector++)[p] = scalar;
  for (const MandelVector<dim> &tensor : state.tensors)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      (**vector++)[p] = tensor[s];
}

template <int dim>
void SolidRegions<dim>::make_admissible() {
  typename Model::PointState state;
  for_each_point([&](const Region &region, const std::size_t p, const auto &input) {
    state = input.state;
    region.model->make_admissible(input, state);
    store(state, region.accepted, p);
    store(state, region.trial, p);
  });
}

template <int dim>
void SolidRegions<dim>::evaluate(const Region &region, typename Model::Input &input,
                                 typename Model::Output &output) const {
  const auto fail = [&](const std::string &fault) {
    throw NoConvergence("the Material/Model '" + region.name + "' " + fault + " at " +
                        format_point(input.position));
  };
  const auto respond = [&] {
    if (trial.is_elastic && region.model->is_plastic())
      respond_elastically<dim>(input, output);
    else
      region.model->evaluate(input, output);
    if (!std::isfinite(output.stress.norm_square() + output.stored_energy + output.driving_energy +
                       output.driving_work))
      fail("gave a stress or an energy that is not finite");
    if (input.needs_tangent &&
        !(dealii::trace(output.tangent) > 0 && std::isfinite(output.tangent.norm_square())))
      fail("gave no positive tangent");
  };
  if (discretization.specimen.kinematics != Kinematics::plane_stress)
    return respond();
  input.needs_tangent = true;
  if (!relax_out_of_plane(input.strain, input.elastic, output, 1e-11, respond))
    fail("has no state of plane stress");
}

template <int dim>
void SolidRegions<dim>::respond(Stiffness *stiffness) {
  typename Model::Output output;
  PointVector squares(discretization.n_points());
  for_each_point([&](const Region &region, const std::size_t p, auto &input) {
    input.needs_tangent = stiffness != nullptr;
    evaluate(region, input, output);
    if (is_driven_by_principal_stress && !region.model->follows_split()) {
      const auto values = PrincipalAxes<dim>(output.stress / input.degradation).values;
      output.driving_energy =
          principal_stress_energy(*std::max_element(values.begin(), values.end()), input.elastic);
    }
    const double in_tension = has_tension_split ? tension_share(output.stress) : 1;
    if (!is_driven_by_principal_stress && !region.model->follows_split())
      output.driving_energy *= in_tension;
    if (tensile_work && !trial.is_elastic)
      output.driving_work =
          tensile_work->share_of(output.driving_work, p, in_tension, output.driving_energy);
    store(output.state, region.trial, p);
    elasticity.driving_energy[p] = output.driving_energy;
    elasticity.driving_work[p] = output.driving_work;
    elasticity.energy_density[p] = output.stored_energy;
    squares[p] = input.degradation * input.elastic.mu * input.strain.norm_square();
    if (is_plastic)
      elasticity.plastic_work_density[p] = output.plastic_work;
    // Without hardening nothing resists along the flow, and a step would have no length.
    for (int s = 0; is_plastic && s < n_strain_components<dim>; ++s)
      output.tangent[s][s] += 1e-5 * input.degradation * input.elastic.mu;
    if (stiffness != nullptr && !has_potential)
      output.tangent = definite_part(output.tangent);
    for (int s = 0, entry = 0; s < n_strain_components<dim>; ++s) {
      elasticity.stress[s][p] = output.stress[s];
      for (int t = 0; stiffness != nullptr && t <= s; ++t)
        stiffness->entries[entry++][p] = output.tangent[s][t];
    }
  });
  strain_energy = discretization.integral(squares);
}

template <int dim>
PointTensors<dim> SolidRegions<dim>::strain_under(const PointTensors<dim> &stress,
                                                  const PointVector &lambda,
                                                  const PointVector &mu) {
  constexpr int size = n_strain_components<dim>;
  read_properties(true);
  PointTensors<dim> strain = stress;
  typename Model::Output output;
  dealii::FullMatrix<double> compliance(size);
  for_each_point([&](const Region &region, const std::size_t p, const auto &here) {
    typename Model::Input input = region.model->initial_input();
    input.elastic = {lambda[p], mu[p]};
    input.temperature = here.temperature;
    input.position = here.position;
    input.properties = here.properties;
    region.model->evaluate(input, output);
    for (int i = 0; i < size * size; ++i)
      compliance(i / size, i % size) = output.tangent[i / size][i % size];
    compliance.gauss_jordan();
    for (int s = 0; s < size; ++s) {
      strain[s][p] = 0;
      for (int t = 0; t < size; ++t)
        strain[s][p] += compliance(s, t) * stress[t][p];
    }
  });
  return strain;
}

template <int dim>
void SolidRegions<dim>::accept_step() {
  if (largest_tangent_error)
    check_tangents();
  if (accepted_state.empty())
    return;
  for (auto &[name, values] : accepted_state)
    values = trial.state[name];
  accepted_relaxation_rate = relaxation_rate;
  if (tensile_work)
    tensile_work->accept_step();
  PointVector stresses(discretization.n_points());
  for (std::size_t p = 0; p < stresses.size(); ++p)
    stresses[p] = tensor_at(elasticity.stress, p).norm();
  largest_stress_norm = std::max(largest_stress_norm, stress_norm(stresses));
}

template <int dim>
void SolidRegions<dim>::reject_step() {
  trial.is_elastic = false;
  if (tensile_work)
    tensile_work->reject_step();
  for (const auto &[name, values] : accepted_state)
    trial.state[name] = values;
}

template <int dim>
std::optional<PointTensors<dim>> SolidRegions<dim>::plastic_strain() const {
  PointTensors<dim> strain;
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    const auto found = accepted_state.find("plastic_strain_" + component_name(s));
    if (found == accepted_state.end())
      return std::nullopt;
    strain[s] = found->second;
  }
  return strain;
}

template class SolidRegions<2>;
template class SolidRegions<3>;
} // namespace Embrittle
